"""The buying side: what a given demand costs, and the contract volumes that serve it best."""

"""What to charge and what to buy: a scenario's model, the search over tariffs, and studies of a plan."""

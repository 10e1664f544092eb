"""The `dualtier` command. Nothing here is meant to be imported."""

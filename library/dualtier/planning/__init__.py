"""What to charge and what to buy, for a scenario: the model, the search over tariffs, and studies of a plan."""

"""What a trader asks before trusting a plan. Each study reuses the one model."""

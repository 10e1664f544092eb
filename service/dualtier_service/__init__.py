"""The HTTP service, and the database in which it keeps scenarios, jobs and results."""

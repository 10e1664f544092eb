"""Running jobs: one function that runs a job, and the two kinds of worker that call it."""

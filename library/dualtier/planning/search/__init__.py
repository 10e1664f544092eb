"""The upper level: an adaptive genetic algorithm over the tariffs."""

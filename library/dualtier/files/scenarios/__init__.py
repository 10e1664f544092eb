"""A scenario file, with the files that it names, as a plain document."""

"""Finding and reading the files that a study names."""

"""Where cells and faces lie in memory, and what a simulation holds for each cell."""

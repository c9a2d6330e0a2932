"""A deck up to its SCHEDULE as a Reservoir, for the built-in simulator."""

"""A deck's cells, their rock, and how they connect."""

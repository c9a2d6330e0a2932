"""A deck's tables, and where its fluids are on day 0."""

"""One optimization, from its creation in a store to its result."""

"""Eclipse-style keyword files, read with the place of every value."""

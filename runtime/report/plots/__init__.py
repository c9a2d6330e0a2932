"""One plot per file. Each returns a PNG."""

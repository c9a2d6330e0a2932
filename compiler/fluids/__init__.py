"""Black-oil tables from Eclipse-style keywords."""

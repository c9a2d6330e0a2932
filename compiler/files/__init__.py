"""Data files, and places in them."""

"""Ensemble optimization. Knows vectors, not reservoirs."""

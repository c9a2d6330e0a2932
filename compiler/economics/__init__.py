"""Prices, costs and credits."""

"""Cartesian black-oil decks as Reservoirs, for the built-in simulator."""

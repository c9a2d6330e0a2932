"""Permeability fields: generated, or read from files."""

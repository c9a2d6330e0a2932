"""Compiling, and arithmetic on eight numbers at once. It knows no physics."""

"""Compositional fluids: Peng–Robinson's equation, its keywords, and what follows from it."""

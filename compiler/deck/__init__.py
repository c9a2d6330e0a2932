"""A user's Eclipse-format deck as the reservoir of a study."""

from wagopt.compiler.deck.ensemble import compile_deck

__all__ = ["compile_deck"]

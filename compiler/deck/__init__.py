"""A user's Eclipse-format deck as the reservoir of a study."""

"""Warnings about a study that can run, but probably not as its writer meant."""

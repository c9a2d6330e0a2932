"""Statements to a Study: includes, parameters, overrides and checks."""

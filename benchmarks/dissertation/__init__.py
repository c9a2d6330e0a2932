"""Repeats the dissertation's 18 experiments, and builds their results page from MLflow."""

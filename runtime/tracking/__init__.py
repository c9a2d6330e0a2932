"""Where runs are kept: a folder for each, which is the truth, and MLflow, which mirrors it."""

"""MLflow runs and checkpoints. The only package that imports mlflow."""

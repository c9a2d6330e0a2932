"""Parameter sweeps. The only package that imports optuna."""

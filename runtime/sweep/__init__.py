"""Sweeps: many runs of one study, ranked. Only `journal` imports Optuna."""

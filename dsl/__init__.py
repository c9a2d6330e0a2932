"""Text to Study: grammar, units, models and diagnostics. No numerics."""

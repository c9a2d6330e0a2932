"""Wells: their completions, valves and limits."""

"""`auto`, the default method: its steps, its gradient and its tuned constants."""

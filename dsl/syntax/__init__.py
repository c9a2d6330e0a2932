"""Text to statements, and back. Knows no block or setting."""

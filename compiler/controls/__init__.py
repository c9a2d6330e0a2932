"""From `vary` and `fix` to the control vector, and controls files both ways."""

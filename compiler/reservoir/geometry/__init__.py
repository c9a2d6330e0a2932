"""The shapes of corner-point cells."""

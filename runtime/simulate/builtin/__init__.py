"""The built-in black-oil simulator."""

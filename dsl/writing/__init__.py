"""From the models back to text: settings, the reference, and a study as one file."""

"""Grid, rock and initial state."""

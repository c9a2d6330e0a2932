"""Plan to Result: simulation, optimization, tracking and reports."""

"""The implicit half of a time step: the pressure equation and its solvers."""

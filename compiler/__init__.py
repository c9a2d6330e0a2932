"""Study to Plan: frozen arrays in one unit system. Runs nothing."""

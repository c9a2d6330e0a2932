"""OPM Flow as a simulator."""

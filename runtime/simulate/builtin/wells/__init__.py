"""Wells: their limits, their inflow, and their part in the pressure equation and the transport."""

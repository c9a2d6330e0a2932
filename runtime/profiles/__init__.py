"""What simulations did through time: rates, pressure, cash and the limits that bind."""

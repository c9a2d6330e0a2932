"""The explicit half of a time step: moving the components under fixed total fluxes."""

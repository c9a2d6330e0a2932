"""Oil and gas by an equation of state: a third build, for fluids that have a composition."""

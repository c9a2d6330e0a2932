"""What can be had from the runs in a store, and done with them."""

"""Example studies, and the templates of `wag init`."""

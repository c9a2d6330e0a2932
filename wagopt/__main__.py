"""`python -m wagopt` is `wag`."""

from wagopt.cli import main

if __name__ == "__main__":  # Dask's worker processes import this file again
    main()

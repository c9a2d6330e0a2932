"""Wells: where they are open, and the limits they work within."""

from dataclasses import dataclass

from wagopt.compiler.arrays import Ints


@dataclass(frozen=True, eq=False)
class Well:
    """A producer or an injector. A WAG injector is one well."""

    name: str
    injector: bool
    cells: Ints  # (connections, 3): i, j, k, from the top of the well down
    valve: Ints  # per connection: its zone, or -1 if it has no valve
    diameter: float
    reference_depth: float | None  # of its pressure; None for the top connection's centre
    bhp_limit: float  # on rate control: an injector's highest pressure, a producer's lowest
    shut_in_water_cut: float | None = None  # a producer closes for good past this

"""Wells: where they are open, and the limits they work within."""

from dataclasses import dataclass
from itertools import pairwise

from wagopt.compiler.arrays import Floats, Ints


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
    # Each day on which its deck changes its target, and what it then injects: `water`, `gas` or ``.
    deck_periods: tuple[tuple[float, str], ...] = ()
    idle: bool = False  # its deck never opens it, but fluid may cross between its connections
    shut_in_gas_oil_ratio: float | None = None
    # The rest is of wells written in the language.
    skin: float = 0.0
    drilled: float = 0.0  # the day from which it can flow
    # (connections, 3): its length in each cell along x, y and z, in cells. None if it is vertical.
    lengths: Floats | None = None

    @property
    def shuts_in(self) -> bool:
        """Whether the study closes it past some ratio."""
        return (self.shut_in_water_cut or self.shut_in_gas_oil_ratio) is not None

    @property
    def deck_switches(self) -> list[float]:
        """The days on which its deck changes its fluid."""
        return [day for (_, old), (day, new) in pairwise(self.deck_periods) if new != old]

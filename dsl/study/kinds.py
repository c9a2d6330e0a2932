"""The kinds of value that a setting can take. Models declare them; `dsl.reading` reads them."""

import math
from dataclasses import dataclass

from wagopt.dsl.study.node import Kind as Kind
from wagopt.dsl.study.node import Node
from wagopt.dsl.units import Dimension


@dataclass(frozen=True)
class Amount(Kind):
    """A number, with a unit unless `dimension` is None. Bounds are in the inside system."""

    dimension: Dimension | None = None
    at_least: float = -math.inf
    above: float = -math.inf
    at_most: float = math.inf
    below: float = math.inf
    relative: bool = False  # only its ratio to others counts, so it may be a percentage too


@dataclass(frozen=True)
class Whole(Kind):
    """A count, an index or a seed."""

    at_least: int = 1
    at_most: int = 1_000_000_000


@dataclass(frozen=True)
class Ratio(Kind):
    """`15:1`, read as a quotient."""


@dataclass(frozen=True)
class Day(Kind):
    """A calendar date."""


@dataclass(frozen=True)
class Word(Kind):
    """One of a few keywords."""

    choices: tuple[str, ...]


@dataclass(frozen=True)
class Off(Kind):
    """`off`, read as None, so that a later block can undo a setting."""


@dataclass(frozen=True)
class Text(Kind):
    """Quoted text that matches `pattern`, which `example` illustrates."""

    example: str
    pattern: str = ".+"


@dataclass(frozen=True)
class FilePath(Kind):
    """A quoted path, read as an absolute one."""


@dataclass(frozen=True)
class Glob(Kind):
    """A quoted glob, read as the absolute paths that it matches, in natural order."""

    folders: bool = False


@dataclass(frozen=True)
class WellName(Kind):
    """A bare or quoted name."""


@dataclass(frozen=True)
class WellSelection(Kind):
    """`producers`, `injectors`, `all`, or names."""


@dataclass(frozen=True)
class Layers(Kind):
    """A layer or a range of layers, read as (first, last)."""


@dataclass(frozen=True)
class Extent(Kind):
    """`a x b x c`, with one of `counts` parts."""

    part: Kind
    counts: tuple[int, ...]
    example: str


@dataclass(frozen=True)
class ListOf(Kind):
    """`[a, b, c]`."""

    item: Kind
    may_be_empty: bool = False


@dataclass(frozen=True)
class Steps(Kind):
    """One amount, or `[a, b from 2 years]`; read as ((first day or date, amount), ...)."""

    amount: Amount


@dataclass(frozen=True)
class Payments(Kind):
    """One amount on day 0, or `[a, b at 2 years]`; read as ((day or date, amount), ...)."""

    amount: Amount


@dataclass(frozen=True)
class Scenarios(Kind):
    """`scenarios(low = a, high = b)`, read as a dictionary by name."""

    each: Kind


@dataclass(frozen=True)
class Call(Kind):
    """`name(...)`, whose arguments are the model's settings. The first `positional` need no name.

    `fixed` gives the value of a field that the name itself decides.
    """

    name: str
    model: type[Node]
    positional: int = 0
    fixed: tuple[tuple[str, str], ...] = ()


class OneOf(Kind):
    """Any of several kinds, told apart by how they are written."""

    def __init__(self, *options: Kind) -> None:
        self.options = options


WELL_GROUPS = ("producers", "injectors", "all")

POSITIVE = Amount(above=0)
LENGTH = Amount(Dimension.LENGTH, above=0)
PRESSURE = Amount(Dimension.PRESSURE, above=0)
DURATION = Amount(Dimension.TIME, above=0)
MOMENT = OneOf(Amount(Dimension.TIME, at_least=0), Day())  # since day 0, or by the calendar
PERMEABILITY = Amount(Dimension.PERMEABILITY, above=0)
ANGLE = Amount(Dimension.ANGLE, at_least=-360, at_most=360)
FRACTION = Amount(at_least=0, at_most=1)  # `0.2` or `20%`
PERCENTAGE = Amount(Dimension.SHARE, at_least=0, at_most=1)
POSITIVE_PERCENTAGE = Amount(Dimension.SHARE, above=0, at_most=1)
SEED = Whole(at_least=0, at_most=2**32 - 1)

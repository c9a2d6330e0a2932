"""What a deck has said of one well so far, in the deck's units."""

from dataclasses import dataclass, field

from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.deck import Cell
from wagopt.compiler.plan.operations import Status

PRESSURES = ("BHP", "THP")
# An injector's surface rate has the name of its fluid's, as in WELTARG.
RATE_OF = {"WATER": "WRAT", "GAS": "GRAT", "OIL": "ORAT"}

Cause = tuple[str, Item | Record]  # what the built-in simulator does not model, and its place


@dataclass(frozen=True)
class Limit:
    """A well's target is one of its limits: it flows as fast as all of them allow."""

    value: float  # NaN where only Flow can work it out
    quantity: str | None = None  # the UDQ that gives it
    item: Item | None = field(default=None, compare=False)  # None for Flow's default
    # In FIELD units Flow 2022.10 takes a rate for metric if WELTARG is the first to set it.
    misread: bool = False


@dataclass(frozen=True)
class Connection:
    open: bool
    number: int  # of its completion
    record: Record  # of COMPDAT
    multiplier: float = 1.0


@dataclass(frozen=True)
class WellState:
    """Records say where a setting came from. States with the same settings are equal."""

    # From WELSPECS, and the keywords of the connections.
    head: Record = field(compare=False)
    order: str  # of the connections, as in COMPORD
    crossflow: bool
    column: tuple[int, int] | None = None  # of the wellhead, from 0
    reference_depth: float | None = None  # None until the first connection is known
    connections: dict[Cell, Connection] = field(default_factory=dict)
    # Whether completion numbers have chosen among them, which depends on the inactive cells.
    numbered: bool = False
    trajectory: Record | None = None  # gives connections whose cells only Flow knows

    # From WCONPROD, WCONINJE and the keywords that change what those have set.
    injector: bool | None = None
    fluid: str = ""  # that it injects
    stream: str = ""  # from WINJGAS
    stream_number: int = 0  # which record of WELLSTRE last gave that its composition, from 1
    history: bool = False  # its rate is an observed one
    mode: str = ""  # the limit that is its target, or GRUP
    limits: dict[str, Limit] = field(default_factory=dict)  # by their names in WELTARG
    lift: tuple[str, str] = ("1*", "1*")  # its VFP table and its artificial lift
    control: Record | None = field(default=None, compare=False)

    asked: Status = Status.SHUT  # by the deck's latest word
    status: Status = Status.SHUT  # SHUT too if it had no open connection since then
    status_record: Record | None = field(default=None, compare=False)
    efficiency: Limit = Limit(1.0)
    test: Record | None = None  # of WTEST
    economics: Record | None = None  # of WECON

    @property
    def completed(self) -> bool:
        return self.trajectory is not None or any(c.open for c in self.connections.values())

    @property
    def observes_voidage(self) -> bool:
        """Whether its target is the reservoir volume of the rates in its WCONHIST."""
        return self.history and self.mode == "RESV" and self.limits["RESV"].item is None

    def source(self, limit: str) -> Item | Record:
        """Where a limit was set."""
        return (limit in self.limits and self.limits[limit].item) or self.control or self.head


def distinct(states: dict[float, WellState]) -> list[WellState]:
    """A state stands for many days, until a keyword changes it."""
    return list({id(state): state for state in states.values()}.values())


def word(record: Record, index: int, default: str) -> str:
    item = record[index]
    return item.text.upper() if item else default

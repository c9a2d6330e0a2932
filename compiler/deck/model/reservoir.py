"""One realization's Reservoir."""

from dataclasses import fields, is_dataclass, replace

import numpy as np

from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.fluids.aquifers import read_aquifers
from wagopt.compiler.deck.model.fluids.end_points import read_end_points
from wagopt.compiler.deck.model.fluids.hysteresis import hysteresis_record, with_hysteresis
from wagopt.compiler.deck.model.fluids.regions import read_regions
from wagopt.compiler.deck.model.fluids.state import read_state
from wagopt.compiler.deck.model.fluids.thresholds import read_thresholds
from wagopt.compiler.deck.model.grid.rock import Rock, read_rock
from wagopt.compiler.deck.vocabulary import TIME_STEPS
from wagopt.compiler.eclipse.units import UNITS, DeckUnits
from wagopt.compiler.fluids.curves import Curves
from wagopt.compiler.plan.reservoir import (
    DissolutionLimit,
    EndPoints,
    InitialState,
    Regions,
    Reservoir,
)

# These could bring a realization's own rock into a section that it shares with the others.
_BORROWING = ("COPY", "OPERATE", "OPERATER", "COPYREG", "EQUALREG", "ADDREG", "MULTIREG")


def read_reservoir(
    deck: Assembly, header: Header, first: tuple[Assembly, Reservoir] | None = None
) -> tuple[Reservoir, Rock]:
    """It shares with the `first` realization the grid, fluid and state that they have in common."""
    rock, units = read_rock(deck, header), UNITS[header.units]
    if first and _same(first[1].grid, rock.grid):
        rock = replace(rock, grid=first[1].grid)
    if first and rock.grid is first[1].grid and _start_alike(deck, first[0]):
        model, one = first[1], np.zeros(header.shape, dtype=np.int64)
        regions = model.regions or Regions((model.fluid,), one, one, one)
        initial, end_points = model.initial, model.end_points
    else:
        regions, end_points, initial = _read_fluids(deck, header, rock)
        if first:
            fluids = first[1].regions.fluids if first[1].regions else (first[1].fluid,)
            regions = replace(regions, fluids=fluids) if _same(fluids, regions.fluids) else regions
    curves = Curves(regions.fluids, regions.saturation, end_points)
    thresholds, connections = read_thresholds(deck, rock, regions, curves, initial, units.pressure)
    return Reservoir(
        grid=rock.grid,
        fluid=regions.fluids[0],
        initial=initial,
        pore_volume=rock.pore_volume,
        transmissibility=rock.transmissibility,
        permeability=rock.permeability,
        porosity=rock.porosity,
        well_index=(),
        connections=connections,
        threshold_pressure=thresholds,
        regions=regions if len(regions.fluids) > 1 else None,
        end_points=end_points,
        dissolution_limit=_dissolution_limit(deck, header, units),
        aquifers=read_aquifers(deck, rock, regions, curves, initial, units),
    ), rock


def _read_fluids(
    deck: Assembly, header: Header, rock: Rock
) -> tuple[Regions, EndPoints | None, InitialState]:
    """A reservoir starts on its drainage curves."""
    units, hysteresis = UNITS[header.units], hysteresis_record(deck)
    regions = read_regions(deck, header, rock, "SATNUM")
    array = "IMBNUM" if "IMBNUM" in rock.arrays else "SATNUM"
    imbibition = read_regions(deck, header, rock, array) if hysteresis else None
    ends, imbibition_ends = read_end_points(deck, rock, regions, imbibition, units.pressure)
    initial, ends = read_state(deck, rock, regions, ends, units)
    if hysteresis and imbibition:
        numbers = np.unique(rock.arrays["SATNUM"][rock.grid.active]).astype(int) - 1
        regions, ends = with_hysteresis(
            deck, hysteresis, numbers.tolist(), (regions, ends), (imbibition, imbibition_ends)
        )
    return regions, ends, initial


def _start_alike(one: Assembly, other: Assembly) -> bool:
    return all(
        one.section(name) == other.section(name)
        and not any(keyword.name in _BORROWING for keyword in one.section(name))
        for name in ("RUNSPEC", "PROPS", "REGIONS", "SOLUTION")
    )


def _same(one: object, other: object) -> bool:
    if is_dataclass(one) and type(one) is type(other):
        return all(_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return np.array_equal(one, other)  # type: ignore[arg-type]


def _dissolution_limit(deck: Assembly, header: Header, units: DeckUnits) -> DissolutionLimit | None:
    limit, begun = None, False
    for keyword in deck.section("SCHEDULE") if header.has_live_oil else ():
        begun |= keyword.name in TIME_STEPS
        if keyword.name == "DRSDT":
            record = keyword.record
            rate = record.not_negative(0, "rate") * units.gas / units.liquid
            stated = DissolutionLimit(
                rate, (item := record[1]) is not None and item.text.upper() == "FREE"
            )
            if begun and stated != limit:
                raise beyond_builtin(keyword.place, "a DRSDT that changes after the first day")
            limit = stated
    return limit

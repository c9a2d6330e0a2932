"""The Plan's wells, from those of each realization's deck."""

import numpy as np

from wagopt.compiler.deck.operations import DeckWell, Operations
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import Diagnostic, StudyError, did_you_mean, quoted
from wagopt.dsl.study import Study
from wagopt.dsl.units import FOOT

Members = dict[str, tuple[str, ...]]  # each well of the Plan, and the deck's wells that it is


def named_wells(study: Study) -> set[str]:
    selections = [statement.wells for statement in study.controls.statements]
    names = [name for wells in selections if isinstance(wells, tuple) for name in wells]
    names += [name for pair in study.wells.pairs for name in (pair.water, pair.gas)]
    return {name.upper() for name in names}


def pair_up(study: Study, wells: dict[str, DeckWell]) -> Members:
    """A pair takes the place of its water well."""
    spelt = {name.upper(): name for name in wells}
    members: dict[str, tuple[str, tuple[str, ...]]] = {name: (name, (name,)) for name in wells}
    taken: set[str] = set()
    for pair in study.wells.pairs:
        both = []
        for fluid, written in (("water", pair.water), ("gas", pair.gas)):
            place, name = pair.place(fluid), spelt.get(written.upper())
            if name is None:
                message = f"the deck has no completed well {quoted(written)}"
                raise StudyError.at(place, message, did_you_mean(written, wells))
            if not wells[name].state.injector:
                raise StudyError.at(place, f"{name} is a producer in the deck")
            if name in taken:
                raise StudyError.at(place, f"{name} is in a pair already")
            taken.add(name)
            both.append(name)
        if spelt.get(pair.name.upper(), both[0]) not in both:
            raise StudyError.at(pair.place(), f"the deck has another well called {pair.name}")
        members[both[0]] = pair.name, tuple(both)
        del members[both[1]]
    return dict(members.values())


def plan_well(name: str, bores: list[DeckWell], units: DeckUnits) -> Well:
    """`bores` are its deck wells in every realization. It is open wherever one of them is."""
    cells = dict.fromkeys(cell for well in bores for cell in well.bore.cells)
    state = bores[0].state
    diameter = _number(state.connections[bores[0].bore.cells[0]].record[8]) * units.length
    datum = _number(state.head[4]) * units.length
    limits = [_number(well.state.bhp_limit) * units.pressure for well in bores]
    return Well(
        name=name,
        injector=bool(state.injector),
        cells=np.array(sorted(cells, key=lambda cell: cell[2]), dtype=np.int64),
        valve=np.full(len(cells), -1),
        diameter=diameter if diameter > 0 else FOOT,
        reference_depth=datum if datum >= 0 else None,
        bhp_limit=float(np.fmin.reduce(limits)),
    )


def reworked(members: Members, ensemble: list[Operations]) -> dict[int, Diagnostic]:
    """Why a well can take no valves, by its index in the Plan."""
    return {
        index: Diagnostic(
            record.place,
            f"the deck sets the connections of {name} after day 0, which would upset its valves",
            "remove this record, or leave the well out with `icvs { wells = … }`",
        )
        for index, (name, parts) in enumerate(members.items())
        for operations in ensemble
        for part in parts
        if (record := operations.wells[part].rework) is not None
    }


def _number(item: Item | None) -> float:
    """NaN for a default, and for the name of a quantity that the deck defines for itself."""
    try:
        return item.number() if item else np.nan
    except StudyError:
        return np.nan

"""What one setting asks of another. Checks that need a data file are the compiler's."""

from collections.abc import Iterator
from itertools import pairwise

from wagopt.dsl.diagnostics import Diagnostic, unknown_well
from wagopt.dsl.study.controls import ControlsBlock, ControlStatement
from wagopt.dsl.study.ensemble import EnsembleBlock
from wagopt.dsl.study.kinds import WELL_GROUPS
from wagopt.dsl.study.node import Node
from wagopt.dsl.study.reservoir import GridFile, ReservoirBlock
from wagopt.dsl.study.wells import IcvsBlock, WellsBlock

FROM_A_DECK = {
    "reservoir": (
        *("grid", "cell", "thickness", "top", "porosity", "net_to_gross", "active"),
        *("pressure", "water_saturation", "fluid"),
    ),
    "ensemble": ("permeability", "layer_factors", "kv_kh"),
    "wells": ("diameter", "skin", "drilled"),
}
DECK_ONLY = {
    "ensemble": ("includes",),
    "wells": ("deck_limits", "multisegment"),
}


def check_deck(blocks: dict[str, Node], wells: WellsBlock, deck: bool) -> Iterator[Diagnostic]:
    """A deck supplies some things, and others need one."""
    problem = "comes from the deck, so the study cannot set it" if deck else "needs a `deck`"
    for block, names in (FROM_A_DECK if deck else DECK_ONLY).items():
        for name in names:
            node = blocks.get(block)
            if node and node.given(name) and getattr(node, name) is not None:
                yield Diagnostic(node.place(name), f"`{name}` {problem}")
    if deck and wells.wells:
        yield Diagnostic(wells.wells[0].place(), "wells come from the deck, so none can be added")
    if not deck and wells.pairs:
        yield Diagnostic(wells.pairs[0].place(), "`pair(...)` needs a `deck`")


def check_grid(
    reservoir: ReservoirBlock, ensemble: EnsembleBlock, wells: WellsBlock, icvs: IcvsBlock
) -> Iterator[Diagnostic]:
    """Lists have a value for each layer, and wells and zones lie within the grid."""
    if isinstance(reservoir.cell, GridFile):
        if reservoir.thickness:
            yield Diagnostic(reservoir.place("thickness"), "`thickness` comes from the grid file")
    elif reservoir.cell and len(reservoir.cell) == 2 and not reservoir.given("thickness"):
        hint = "write `100 x 100 x 30 ft`, or give each layer's `thickness`"
        yield Diagnostic(reservoir.place("cell"), "the cells have no height", hint)
    if reservoir.grid is None:
        return
    nx, ny, nz = reservoir.grid
    has = f"the grid has {nz} layer{'s' * (nz > 1)}"
    by_layer = "thickness", "porosity", "net_to_gross", "water_saturation"
    lists = [*((reservoir, name) for name in by_layer), (ensemble, "layer_factors")]
    for node, name in lists:
        if isinstance(values := getattr(node, name), tuple) and len(values) != nz:
            count = f"{len(values)} value{'s' * (len(values) > 1)}"
            yield Diagnostic(node.place(name), f"{name} has {count}, but {has}")
    for well in wells.wells:
        for index, (i, j, k) in enumerate(well.path or ()):
            if i > nx or j > ny or k > nz:
                message = f"({i}, {j}, {k}) is outside the grid of {nx} x {ny} x {nz} cells"
                yield Diagnostic(well.place("at", index), message)
        if not well.path and (well.at[0] > nx or well.at[1] > ny):
            message = f"{well.name} at {well.at} is outside the grid of {nx} x {ny} cells"
            yield Diagnostic(well.place("at"), message)
        if well.layers and well.layers[1] > nz:
            message = f"{well.name} reaches layer {well.layers[1]}, but {has}"
            yield Diagnostic(well.place("layers"), message)
    for index, (_, last) in enumerate(icvs.zones):
        if last > nz:
            message = f"this zone reaches layer {last}, but {has}"
            yield Diagnostic(icvs.place("zones", index), message)


def check_zones(icvs: IcvsBlock) -> Iterator[Diagnostic]:
    """No layer has two valves."""
    order = sorted(range(len(icvs.zones)), key=icvs.zones.__getitem__)
    for above, below in pairwise(order):
        if icvs.zones[below][0] <= icvs.zones[above][1]:
            message = f"layer {icvs.zones[below][0]} is in two zones"
            yield Diagnostic(icvs.place("zones", max(above, below)), message)


def check_names(
    wells: WellsBlock, icvs: IcvsBlock, controls: ControlsBlock
) -> Iterator[Diagnostic]:
    """Wells that are named exist. A deck's are known only to the compiler."""
    known = {well.name.lower(): well.name for well in wells.wells}
    nodes: list[IcvsBlock | ControlStatement] = [icvs, *controls.statements]
    for node in nodes:
        for index, name in enumerate(() if isinstance(node.wells, str) else node.wells):
            if name.lower() not in known:
                message, hint = unknown_well(name, list(known.values()), WELL_GROUPS)
                yield Diagnostic(node.place("wells", index), message, hint)


def check_repeats(controls: ControlsBlock, wells: WellsBlock) -> Iterator[Diagnostic]:
    """Within a block, a later statement may only make an exception to a wider one."""
    groups = {w.name.lower(): "injectors" if w.injector else "producers" for w in wells.wells}
    seen: dict[tuple[int, str, str], ControlStatement] = {}
    for statement in controls.statements:
        group = statement.wells if isinstance(statement.wells, str) else None
        names = [group] if group else [name.lower() for name in statement.wells]
        narrower = [name for name in groups if group in ("all", groups[name])]
        narrower += ["producers", "injectors"] if group == "all" else []
        for name in names + narrower:
            if first := seen.get((statement.block, statement.control, name)):
                yield Diagnostic(
                    statement.place(),
                    f"`{statement.control} of {first.written('wells')}` is set twice",
                    f"the first is on line {first.place().line}",
                )
                break
        seen |= {(statement.block, statement.control, name): statement for name in names}

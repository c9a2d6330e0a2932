"""Blocks to their models, with the checks between them."""

from collections.abc import Collection
from typing import Any

from wagopt.dsl.diagnostics import Diagnostic, Place
from wagopt.dsl.reading import checks
from wagopt.dsl.reading.controls import read_controls
from wagopt.dsl.reading.objective import read_objective
from wagopt.dsl.reading.settings import Draft
from wagopt.dsl.reading.sweep import read_sweep
from wagopt.dsl.reading.top_level import Scope
from wagopt.dsl.reading.values import ValueReader
from wagopt.dsl.reading.wells import read_wells
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.study.node import SourceText
from wagopt.dsl.study.schedule import ScheduleBlock, Wag

_WITHOUT_A_DECK = {
    "reservoir": ("grid", "cell", "top", "porosity", "pressure", "fluid"),
    "ensemble": ("permeability",),
}
REQUIRED_BLOCKS = ("reservoir", "schedule", "economics")


def assemble(
    reader: ValueReader, scope: Scope, variants: Collection[str], top: Place, incomplete: bool
) -> dict[str, Any]:
    """Each block's node, or None where it has an error or is a sweep that is not written.

    When `incomplete`, some text could not be read, so nothing is reported as missing.
    """
    drafts: dict[str, Draft[Any]] = {}
    for name, model in BLOCKS.items():
        blocks = scope.named(name)
        draft = Draft(reader, model, f"`{name}`", blocks[-1].head.place if blocks else top)
        draft.incomplete = incomplete or not reader.whole_study
        draft.set_from(blocks, name)
        drafts[name] = draft
    read_wells(drafts["wells"], scope.named("wells"))
    read_controls(drafts["controls"], scope.named("controls"))
    read_objective(drafts["objective"], scope.named("objective"), drafts["optimizer"])
    if scope.named("sweep"):
        read_sweep(drafts["sweep"], scope.named("sweep"), variants)
    _default_step(drafts["schedule"])
    deck = "deck" in drafts["reservoir"].origins
    _require(drafts, scope, deck)
    nodes: dict[str, Any] = {name: draft.finish() for name, draft in drafts.items()}

    wells, icvs, controls = nodes["wells"], nodes["icvs"], nodes["controls"]
    reader.errors += checks.check_zones(icvs)
    reader.errors += checks.check_repeats(controls, wells)
    if reader.whole_study:
        reader.errors += checks.check_grid(nodes["reservoir"], nodes["ensemble"], wells, icvs)
        if deck or not drafts["reservoir"].incomplete:
            reader.errors += checks.check_deck(nodes, wells, deck)
        if not deck and wells.wells and not drafts["wells"].incomplete:
            reader.errors += checks.check_names(wells, icvs, controls)
    return nodes


def _default_step(draft: Draft[ScheduleBlock]) -> None:
    injection, lifetime = draft.values.get("injection"), draft.values.get("lifetime")
    if "step" in draft.origins or not isinstance(lifetime, float):
        return
    if isinstance(injection, Wag) and injection.is_even:
        draft.values["step"] = step = lifetime / (2 * injection.cycles)
        draft.origins["step"] = SourceText(injection.place(), f"{step:.12g} days")


def _require(drafts: dict[str, Draft[Any]], scope: Scope, deck: bool) -> None:
    has_grid = scope.named("reservoir") and not deck and not drafts["reservoir"].incomplete
    grid_blocks = ("ensemble", "wells") if has_grid else ()
    for name in (*REQUIRED_BLOCKS, *grid_blocks):
        draft = drafts[name]
        if not (scope.named(name) or draft.incomplete or (deck and name == "schedule")):
            draft.reader.errors.append(Diagnostic(draft.place, f"the study has no `{name}` block"))
            draft.incomplete = True
    if grid_blocks:
        for name, settings in _WITHOUT_A_DECK.items():
            drafts[name].require(settings)
        continuous = isinstance(drafts["schedule"].values.get("injection"), str)
        drafts["schedule"].require(("lifetime", *["step"] * continuous, "injection"))
        wells = drafts["wells"]
        if not (wells.incomplete or wells.values["wells"] or wells.values["pairs"]):
            hint = "add one such as `producer P1 at (1, 1)`"
            wells.reader.errors.append(Diagnostic(wells.place, "the study has no wells", hint))
            wells.incomplete = True

"""The report of one run."""

from collections.abc import Iterator, Sequence

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.compiler.plan.stages import Probabilities
from wagopt.runtime.display.wording import counted
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.report import REPORT, answer, tables
from wagopt.runtime.report.page import Page, Section, TextTable
from wagopt.runtime.report.plots.allocation import allocation
from wagopt.runtime.report.plots.controls import controls
from wagopt.runtime.report.plots.convergence import convergence
from wagopt.runtime.report.plots.cycles import cycles
from wagopt.runtime.report.plots.distribution import distributions
from wagopt.runtime.report.plots.maps import maps
from wagopt.runtime.report.plots.profiles import profiles
from wagopt.runtime.report.project import project_sections
from wagopt.runtime.report.tracks import alternating_wells, valve_tracks, well_tracks
from wagopt.runtime.report.volumes import details
from wagopt.runtime.result import Result, Values
from wagopt.runtime.simulate.protocol import Production

Productions = Sequence[Production]


def run_files(
    plan: Plan,
    result: Result,
    before: Productions,
    after: Productions,
    members: Sequence[int] | None = None,
) -> dict[str, bytes]:
    """The report, and the two of its pictures that are worth a file of their own.

    `members` are the realizations of `before` and `after`, if those are not all of them.
    """
    before, forecast = before if result.logits else (), Forecast.of(plan, after, members)
    weights = forecast.weights
    schedule = plan.controls.schedule(np.array(result.logits))
    controlled = well_tracks(plan, schedule) or valve_tracks(plan, schedule)
    files = {"controls.png": controls(plan, schedule)} if controlled else {}
    sections = []
    if (constraints := answer.constraint_table(result)).rows:
        sections.append(Section("Constraints", table=constraints))
    if after:
        start = Forecast.of(plan, before, members) if before else None
        sections += project_sections(start, forecast, schedule)
    if result.history and result.logits:
        files["convergence.png"] = convergence(result, plan.stages)
        stages = answer.stage_table(result) if result.stages else None
        note = "The best controls so far, against the simulations spent."
        sections.append(Section("Convergence", note, files["convergence.png"], stages))
    note = "Colours span each control's bounds. Grey is time spent on another control."
    sections += [
        *_distribution(result),
        Section("Controls", note, files["controls.png"])
        if controlled
        else Section("Controls", "Every well follows the deck."),
        *_cycles(plan, schedule, after, weights),
        *_production(plan, before, after, weights),
        # If a realization is missing, the first simulation may be of another realization.
        _maps(plan, after if len(after) == len(result.realizations) else ()),
        *_variation(plan, schedule),
        *_record(result),
    ]
    subtitle = (
        f"{result.name} · run {result.run_id} · {counted(len(result.realizations), 'realization')}"
        f" · {counted(len(plan.wells), 'well')} · {counted(len(result.logits), 'control')}"
    )
    title = result.title or result.name
    page = Page(title, subtitle, answer.headlines(result), sections, answer.warnings(result))
    return files | {REPORT: page.html()}


def _distribution(result: Result) -> Iterator[Section]:
    if not (result.initial and result.final and len(result.realizations) > 1):
        return
    ends = {f"After stage {n}": stage.values for n, stage in enumerate(result.stages, 1)}
    if result.history[-1].stage >= len(result.stages):
        ends["Best so far"] = result.final
    if not result.logits:
        ends = {"As written": result.final}
    rows = {**_before(result), **ends}
    if (held := result.held_out) and result.logits:
        rows |= {"Held out, start": held.initial, "Held out, optimized": held.final}
    elif held:
        rows["Held out"] = held.final
    picture = distributions(ends, result.initial if result.logits else None)
    yield Section("NPV distribution", picture=picture, table=tables.npv_statistics(rows))


def _before(result: Result) -> dict[str, Values]:
    """What the optimized controls are compared with."""
    found = {name.capitalize(): values for name, values in result.references.items()}
    return found | ({"Start": result.initial} if result.initial and result.logits else {})


def _cycles(
    plan: Plan, schedule: Schedule, after: Productions, weights: Probabilities
) -> Iterator[Section]:
    if alternating_wells(schedule):
        picture = cycles(plan, schedule, after, weights)
        if details(after):
            note = "Ratios are of the volumes that went in, as means over the realizations."
            yield Section(
                "WAG cycles", note, picture, tables.wag_ratios(plan, schedule, after, weights)
            )
        else:
            yield Section("WAG cycles", "Without volumes per well there are no ratios.", picture)


def _production(
    plan: Plan, before: Productions, after: Productions, weights: Probabilities
) -> Iterator[Section]:
    if not after:
        yield Section("Production", "No volumes: the final controls were not simulated in full.")
        return
    yield Section("Production", picture=profiles(plan.units, before, after, weights, plan.start))
    if found := details(after):
        note = "Over the whole life" + (", under the optimized controls" if before else "")
        note += ", as means over the realizations." if len(found) > 1 else "."
        if found[0].connection_volumes is None:
            note += " The simulator gave no volumes per layer."
        picture = allocation(plan, found, weights)
        table = tables.well_volumes(plan.wells, plan.units, found, weights)
        yield Section("Wells and layers", note, picture, table)
    else:
        yield Section("Wells and layers", "The simulator gave no volumes per well.")


def _maps(plan: Plan, after: Productions) -> Section:
    first = plan.realizations[0]
    oil = after[0].detail.oil_saturation if after and after[0].detail else None
    note = f"Of {first.name}, the first realization, seen from above."
    if first.reservoir is None:
        note += " Only Flow reads this deck's grid, so there is no permeability map."
    if oil is None:
        note += " No final saturations are known, so there is no map of remaining oil."
    return Section("Maps", note, maps(plan, oil))


def _variation(plan: Plan, schedule: Schedule) -> Iterator[Section]:
    if plan.controls.series:
        note = "The sum of the jumps between a control's consecutive values: small is smooth."
        yield Section("Total variation", note, table=tables.total_variation(plan, schedule))


def _record(result: Result) -> Iterator[Section]:
    if result.failures:
        rows = [
            [failed.realization, failed.reason, "yes" if failed.recovered else "no", failed.log]
            for failed in result.failures
        ]
        headers = ["Realization", "Reason", "Second try worked", "Log"]
        yield Section("Failed simulations", table=TextTable(headers, rows, "Each failure"))
    if result.initial and result.final and len(result.realizations) > 1:
        both = {**_before(result), "Optimized" if result.logits else "As written": result.final}
        yield Section("Realizations", table=tables.npv_by_realization(result.realizations, both))
    settings = TextTable(["Setting", "Value"], list(result.settings.items()), "Every setting")
    yield Section("Settings", table=settings)

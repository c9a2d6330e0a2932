"""Several runs side by side, by their names. The first is what the others are measured against."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple, get_args

from wagopt.dsl.choices import QUANTITIES
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.study.describe import default_text
from wagopt.dsl.units import System
from wagopt.runtime.display.units import amount
from wagopt.runtime.display.wording import counted, money
from wagopt.runtime.profiles.calendar import time_from_start
from wagopt.runtime.report import answer
from wagopt.runtime.report.page import Headline, Page, Section, TextTable
from wagopt.runtime.report.tables import NPV_STATISTICS
from wagopt.runtime.result import Result

_MISSING = "–"


class _Figure(NamedTuple):
    value: float
    shown: Callable[[float], str]
    is_share: bool = False


def differing_settings(results: Mapping[str, Result]) -> TextTable:
    """The settings that are not the same in all the runs."""
    keys = [key for result in results.values() for key in result.settings]
    keys = [key for key in dict.fromkeys(keys) if not key.startswith("sweep.")]
    rows = [[key, *(r.settings.get(key, _MISSING) for r in results.values())] for key in keys]
    return TextTable(["Setting", *results], [row for row in rows if _differ(*row)])


def _differ(key: str, *values: str) -> bool:
    """A setting that an earlier wagopt lacked is no difference while it has its default."""
    block, _, name = key.partition(".")
    setting = BLOCKS[block].settings().get(name) if block in BLOCKS else None
    defaults = {default_text(setting, system) for system in get_args(System)} if setting else set()
    return len(set(values)) > 1 and not set(values) <= {_MISSING, *defaults}


def statistics(results: Mapping[str, Result]) -> TextTable:
    """A column per run. After each but the first comes its change from the first."""
    first, *others = results
    system = results[first].units
    columns = [_column(result, system) for result in results.values()]
    keys = dict.fromkeys(key for column in sorted(columns, key=len, reverse=True) for key in column)
    rows = []
    for key in keys:
        base, *rest = cells = [column.get(key, _MISSING) for column in columns]
        if not all(isinstance(cell, _Figure) and cell.value == 0 for cell in cells):
            changes = (text for cell in rest for text in (_text(cell), _change(base, cell)))
            rows.append([key, _text(base), *changes])
    return TextTable(["Result", first, *(h for name in others for h in (name, "Change"))], rows)


def changes(first: Result, other: Result) -> dict[str, float]:
    """Of the mean of each quantity that both have, in inside units."""
    if not (first.final and other.final):
        return {}
    shared = [q for q in first.final.quantities if q in other.final.quantities]
    return {q: other.final.mean_of(q) - first.final.mean_of(q) for q in shared}


def cautions(results: Mapping[str, Result]) -> list[str]:
    """What makes the comparison uneven."""
    keys = {key for key, *_ in differing_settings(results).rows}
    keys -= {"ensemble.realizations", "ensemble.held_out"}  # the names tell what these change
    keys -= {"economics.capital", "economics.fixed_cost"}  # what another design costs
    differing = {key.partition(".")[0] for key in keys}
    found = []
    if "ensemble" in differing or len({r.realizations for r in results.values()}) > 1:
        found.append("The runs are on different realizations, so the comparison is uneven.")
    if "economics" in differing:
        found.append("The runs have different economics, so their NPVs do not mean the same.")
    return found


def comparison_page(results: Mapping[str, Result]) -> Page:
    from wagopt.runtime.report.plots.convergence import convergence_overlaid
    from wagopt.runtime.report.plots.distribution import distributions

    settings = differing_settings(results)
    sections = [
        Section("Settings that differ", table=settings)
        if settings.rows
        else Section("Settings that differ", "None."),
        Section(
            "Statistics", f"Changes are from {next(iter(results))}.", table=statistics(results)
        ),
    ]
    finals = {label: result.final for label, result in results.items() if result.final}
    headlines = []
    if finals:
        sections += [
            Section("Convergence", picture=convergence_overlaid(results)),
            Section("NPV distributions", picture=distributions(finals)),
        ]
        for key, title in (("mean", "Highest mean NPV"), ("min", "Highest worst NPV")):
            values = {label: final.statistics()[key] for label, final in finals.items()}
            leader = max(values, key=values.__getitem__)
            headlines.append(Headline(title, money(values[leader]), leader))
    title = f"Comparison of {counted(len(results), 'run')}"
    return Page(title, " · ".join(results), headlines, sections, cautions(results))


def _text(cell: str | _Figure) -> str:
    return cell if isinstance(cell, str) else cell.shown(cell.value)


def _change(base: str | _Figure, cell: str | _Figure) -> str:
    if isinstance(base, str) or isinstance(cell, str):
        return ""
    change = cell.value - base.value
    if cell.is_share:
        return f"{100 * change:+.1f} points"
    share = f" ({change / abs(base.value):+.1%})" if base.value else ""
    return f"{'+' if change > 0 else '-'}{cell.shown(abs(change))}{share}" if change else "none"


def _column(result: Result, system: System) -> dict[str, str | _Figure]:
    column: dict[str, str | _Figure] = dict(_figures(result, system))
    if project := result.project:
        if project.recovery_factor is not None:
            column["Recovery factor"] = _Figure(project.recovery_factor, "{:.1%}".format, True)
        if project.payback:
            column["Payback, P50"] = time_from_start(result.start, project.payback)
        for each in project.limits:
            name, _, rest = each.limit.partition(" = ")
            name += "".join(rest.partition(" of ")[1:])
            column[f"{name} binds"] = f"{answer.share_text(each.share_of_life)} of the life"
    if result.initial and result.final and result.logits:
        column["Mean NPV at the start"] = _Figure(result.initial.mean, money)
        column["Gain"] = answer.gain_text(result.initial, result.final)
        for name, values in result.references.items():
            column[f"Gain over {name}"] = answer.gain_text(values, result.final)
        if held := result.held_out:
            column["Held-out gain"] = answer.gain_text(held.initial, held.final)
    for number, stage in enumerate(result.stages, 1):
        reached = amount(stage.value, stage.quantity, system)
        caveat = "" if stage.feasible else ", not feasible"
        column[f"Stage {number}: {stage.objective}"] = reached + caveat
    for constraint in result.stages[-1].constraints if result.stages else ():
        column[f"Subject to {constraint.constraint}"] = answer.standing(constraint, result)
    if result.failures:
        column["Failed simulations"] = f"{len(result.failures):,}"
    return column | {
        "Why it stopped": answer.why_stopped(result),
        "Simulations": f"{result.simulations:,}",
        "Run": result.run_id[:8],
    }


def _figures(result: Result, system: System) -> Iterator[tuple[str, _Figure]]:
    if final := result.final:
        for key, value in final.statistics().items():
            if key == "mean" or len(final.npv) > 1:
                yield NPV_STATISTICS[key], _Figure(value, money)
        for quantity in final.quantities[1:]:
            shown = partial(amount, quantity=quantity, system=system)
            yield f"Mean {QUANTITIES[quantity].words}", _Figure(final.mean_of(quantity), shown)

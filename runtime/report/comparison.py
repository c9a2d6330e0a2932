"""Several runs side by side. Each has a label of its short id, a space and its name."""

from collections.abc import Mapping

from wagopt.runtime.display.units import amount
from wagopt.runtime.display.wording import counted, money
from wagopt.runtime.report import answer
from wagopt.runtime.report.page import Headline, Page, Section, TextTable
from wagopt.runtime.report.tables import NPV_STATISTICS
from wagopt.runtime.result import Result

_MISSING = "–"


def differing_settings(results: Mapping[str, Result]) -> TextTable:
    """The settings that are not the same in all the runs."""
    keys = [key for result in results.values() for key in result.settings]
    keys = [key for key in dict.fromkeys(keys) if not key.startswith("sweep.")]
    rows = [[key, *(r.settings.get(key, _MISSING) for r in results.values())] for key in keys]
    return TextTable(["Setting", *_ids(results)], [row for row in rows if len(set(row[1:])) > 1])


def statistics(results: Mapping[str, Result]) -> TextTable:
    """A column per run."""
    columns = [_column(result) for result in results.values()]
    names = [label.partition(" ")[2] for label in results]
    keys = dict.fromkeys(key for column in sorted(columns, key=len, reverse=True) for key in column)
    rows = [[key, *(column.get(key, _MISSING) for column in columns)] for key in keys]
    return TextTable(["Result", *_ids(results)], [["Name", *names], *rows])


def cautions(results: Mapping[str, Result]) -> list[str]:
    """What makes the comparison uneven."""
    keys = {key for key, *_ in differing_settings(results).rows}
    keys -= {"ensemble.realizations", "ensemble.held_out"}  # the names tell what these change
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
        Section("Statistics", table=statistics(results)),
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


def _ids(results: Mapping[str, Result]) -> list[str]:
    return [label.partition(" ")[0] for label in results]


def _column(result: Result) -> dict[str, str]:
    column = {
        "Why it stopped": answer.why_stopped(result),
        "Simulations": f"{result.simulations:,}",
    }
    if result.initial and result.final:
        column["Mean NPV at the start"] = money(result.initial.mean)
        for key, value in result.final.statistics().items():
            column[NPV_STATISTICS[key]] = money(value)
        column["Gain"] = answer.gain_text(result.initial, result.final)
        for name, values in result.references.items():
            column[f"Gain over {name}"] = answer.gain_text(values, result.final)
    if result.held_out:
        column["Held-out gain"] = answer.gain_text(result.held_out.initial, result.held_out.final)
    for number, stage in enumerate(result.stages, 1):
        reached = amount(stage.value, stage.quantity, result.units)
        caveat = "" if stage.feasible else ", not feasible"
        column[f"Stage {number}: {stage.objective}"] = reached + caveat
    if result.failures:
        column["Failed simulations"] = f"{len(result.failures):,}"
    return column

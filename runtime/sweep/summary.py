"""A sweep as people read it: a table, plots and a page."""

import csv
import io
from collections import Counter
from collections.abc import Sequence

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.spreadsheet.text import as_text
from wagopt.runtime.display.units import amount, quantity_unit
from wagopt.runtime.display.wording import counted, money
from wagopt.runtime.report import REPORT
from wagopt.runtime.report.page import Headline, Page, Section, TextTable
from wagopt.runtime.sweep.result import Axis, Score, SweepResult, Trial

_NPV = ("mean(npv)", "std(npv)", "worst(npv)")


def score_text(result: SweepResult, trial: Trial) -> str:
    """With its spread over the repeats, if there are several."""
    figures = (figure for figure in (trial.score, trial.spread) if figure is not None)
    return " ± ".join(amount(figure, result.score.quantity, result.units) for figure in figures)


def state_text(trial: Trial) -> str:
    return trial.state if trial.feasible else "not feasible"


def table(result: SweepResult) -> TextTable:
    """Best first."""
    others = [m for m in _NPV if m != result.score.measure]
    others = [m for m in others if any(m in trial.measures for trial in result.trials)]
    rows = [
        [
            str(trial.number),
            trial.run_id[:8],
            state_text(trial),
            *(trial.params[axis.name] for axis in result.axes),
            score_text(result, trial),
            *(money(trial.measures[m]) if m in trial.measures else "" for m in others),
        ]
        for trial in result.ranked
    ]
    names = [axis.name for axis in result.axes]
    return TextTable(
        ["Trial", "Run", "State", *names, f"Score: {result.score.measure}", *others], rows
    )


def csv_text(result: SweepResult) -> str:
    """Best first, in full precision and the user's units."""
    unit = quantity_unit(result.score.quantity, result.units)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    names = [as_text(axis.name) for axis in result.axes]
    figures = [f"score ({unit.name})", f"spread ({unit.name})", *(f"{m} ($)" for m in _NPV)]
    writer.writerow(["trial", "state", *names, *figures, "simulations", "runs", "error"])
    for trial in result.ranked:
        writer.writerow(
            [
                trial.number,
                state_text(trial),
                *(as_text(trial.params[axis.name]) for axis in result.axes),
                *(None if v is None else v / unit.size for v in (trial.score, trial.spread)),
                *(trial.measures.get(measure) for measure in _NPV),
                trial.simulations,
                " ".join(trial.runs),
                as_text(trial.error or ""),
            ]
        )
    return text.getvalue()


def sweep_files(result: SweepResult) -> dict[str, bytes]:
    """The report, and each of its plots."""
    files = {}
    sections = [Section("Trials", "Best first.", table=table(result))]
    if result.axes and (scored := [trial for trial in result.trials if trial.scores]):
        files["scores.png"] = _score_plot(result, scored)
        sections.insert(0, Section("Score against each parameter", picture=files["scores.png"]))
    if result.front and (trials := front_trials(result)):
        files["front.png"] = _front_plot(result, result.front, trials)
        note = "What each trial gives up of the measure that it keeps, and what that buys."
        sections.insert(1, Section("Front", note, files["front.png"]))
    states = Counter(state_text(trial) for trial in result.trials)
    tally = ", ".join(f"{count} {state}" for state, count in states.items())
    headlines = [Headline("Trials", f"{len(result.trials)} of {result.planned}", tally)]
    if best := result.best:
        headlines[:0] = [
            Headline("Best point", best.label, f"trial {best.number}, run {best.run_id[:8]}"),
            Headline(f"Its {result.score.measure}", score_text(result, best), _repeats(best)),
        ]
    warnings = [f"Trial {t.number} ({t.label}) failed: {t.error}" for t in result.trials if t.error]
    warnings += result.notes
    if result.status != "finished":
        warnings.append("The sweep has not finished. These are its trials so far.")
    subtitle = f"{result.name} · sweep {result.run_id}"
    page = Page(result.title or result.name, subtitle, headlines, sections, warnings)
    return files | {REPORT: page.html()}


def front_trials(result: SweepResult) -> list[Trial]:
    wanted = {criterion.measure for criterion in result.front or ()}
    return [trial for trial in result.trials if trial.eligible and wanted <= trial.measures.keys()]


def unbeaten(merits: Floats) -> Flags:
    """Of (trials, 2) figures of which more is better, those that no other trial betters."""
    return np.array([not ((merits >= m).all(1) & (merits > m).any(1)).any() for m in merits])


def _repeats(trial: Trial) -> str:
    count = len(trial.scores)
    return f"mean ± standard deviation of {counted(count, 'seed')}" if count > 1 else "on one seed"


def _scaled(result: SweepResult, criterion: Score, values: Floats) -> tuple[str, float]:
    unit = quantity_unit(criterion.quantity, result.units).scaled_to(values)
    return f"{criterion.measure} ({unit.name})", unit.size


def _score_plot(result: SweepResult, trials: Sequence[Trial]) -> bytes:
    from wagopt.runtime.report.plots.scores import Column, scores

    def column(axis: Axis) -> Column:
        texts = [trial.params[axis.name] for trial in trials]
        if axis.values:
            return Column(axis.name, np.array([*map(axis.values.index, texts)], float), axis.values)
        numbers = np.array([float(text.removesuffix(axis.unit)) for text in texts])
        return Column(
            f"{axis.name} ({axis.unit})" if axis.unit else axis.name, numbers, (), axis.log
        )

    values = np.array([trial.score for trial in trials])
    label, size = _scaled(result, result.score, values)
    return scores(
        [column(axis) for axis in result.axes],
        Column(label, values / size),
        np.array([trial.spread or 0 for trial in trials]) / size,
        np.array([trial.eligible for trial in trials]),
        trials.index(result.best) if result.best else None,
    )


def _front_plot(result: SweepResult, criteria: Sequence[Score], trials: Sequence[Trial]) -> bytes:
    from wagopt.runtime.report.plots.scores import Column, front

    values = np.array([[trial.measures[c.measure] for c in criteria] for trial in trials])
    columns = []
    for criterion, own in zip(criteria, values.T, strict=True):
        label, size = _scaled(result, criterion, own)
        columns.append(Column(label, own / size))
    efficient = unbeaten(values * [1 if criterion.maximize else -1 for criterion in criteria])
    return front(columns[1], columns[0], efficient, [trial.label for trial in trials])

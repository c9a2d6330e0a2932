"""A finished run, as `wag run` and `wag resume` print it."""

import math
from pathlib import Path

from wagopt.cli.output import emit, say, short, show, show_table, table
from wagopt.dsl.choices import QUANTITIES
from wagopt.runtime.display.units import amount, quantity_title, quantity_unit
from wagopt.runtime.display.wording import counted, money
from wagopt.runtime.report import REPORT
from wagopt.runtime.report.answer import gain_text, limit_table, project_rows, standing
from wagopt.runtime.report.tables import NPV_STATISTICS
from wagopt.runtime.result import (
    ConstraintResult,
    Result,
    Values,
    baseline_caveat,
    co2_caveat,
    deck_caveat,
    failure_tally,
    gain,
)
from wagopt.runtime.tracking.folder import BASELINE


def present(result: Result, as_json: bool, store_flag: str) -> None:
    assert result.controls and result.initial and result.final
    if result.failures:
        say(_failures(result, result.controls.parent))
    for number, stage in enumerate(result.stages, 1):
        if not stage.feasible:
            fault = "does not keep what the stages before it reached"
            if not all(constraint.met for constraint in stage.constraints):
                fault = "does not meet every `subject to`"
            say(f"warning: stage {number} {fault}. {stage.message}")
    if caveat := co2_caveat(result):
        say(f"warning: {caveat}")
    if as_json:
        emit(_json(result))
        return
    show(f"{result.title or result.name}\n")
    for number, stage in enumerate(result.stages, 1):
        span = (amount(v, stage.quantity, result.units) for v in (stage.start_value, stage.value))
        start, end = span
        show(f"Stage {number}, {stage.objective}: {f'from {start} to ' * bool(result.logits)}{end}")
        show(f"  {stage.message}")
        for each in stage.constraints:
            first, last = (
                amount(v, each.quantity, result.units) for v in (each.start_value, each.value)
            )
            reached = f"from {first} to {last}" if result.logits else last
            show(f"  Subject to {each.constraint}: {reached}; {standing(each, result)}.")
    show("")
    _compare(result.initial, result.final, result, counted(len(result.realizations), "realization"))
    if result.deck:
        _compare(result.deck, result.final, result, "Against the deck's schedule", "Deck")
    if result.baseline:
        heading = "Against the best constant plan"
        _compare(result.baseline.values, result.final, result, heading, "Constant")
    if held := result.held_out:
        _compare(held.initial, held.final, result, f"{len(held.realizations)} held out")
    if figures := project_rows(result):
        show("\n".join(f"{name}: {value}" for name, value in figures.items()) + "\n")
    if result.project and result.project.limits:
        show_table(limit_table(result.project.limits), text_columns=2)
        show("")
    for note in filter(None, [*result.notes, deck_caveat(result), baseline_caveat(result)]):
        show(f"{note}\n")
    report = result.controls.with_name(REPORT)
    show(f"Run       {result.run_id} ({counted(result.simulations, 'simulation')})")
    show(f"Controls  {short(result.controls)}")
    if result.baseline:
        show(f"Constant  {short(result.controls.with_name(BASELINE))}")
    if report.exists():
        show(f"Report    {short(report)}")
    show(f"Open it   wag ui {result.run_id[:8]}{store_flag}")


def _compare(
    initial: Values, final: Values, result: Result, heading: str, first: str = "Start"
) -> None:
    """Without controls there is one column, and no gain."""
    shown = (initial, final) if result.logits else (final,)
    rows = table(heading, *((first, "Optimized", "Gain") if result.logits else ("As written",)))
    mean = "Mean " if len(final.npv) > 1 else ""
    gained = [gain_text(initial, final)] if result.logits else []
    rows.add_row(f"{mean}NPV", *(money(values.mean) for values in shown), *gained)
    if mean:
        for key in ("std", "min", "max"):
            rows.add_row(NPV_STATISTICS[key], *(money(v.statistics()[key]) for v in shown))
    for quantity in final.quantities:
        means = [values.mean_of(quantity) for values in shown]
        if quantity != "npv" and max(means) > 0:
            label = mean + QUANTITIES[quantity].words if mean else quantity_title(quantity)
            rows.add_row(label, *(amount(value, quantity, result.units) for value in means))
    show(rows)
    show("")


def _failures(result: Result, artifacts: Path) -> str:
    lines = [f"warning: {failure_tally(result)}"]
    causes = list(dict.fromkeys(f"  {f.realization}: {f.reason}" for f in result.failures))
    return "\n".join([*lines, *causes[:5], f"  logs: {short(artifacts / 'failures')}"])


def _json(result: Result) -> dict[str, object]:
    assert result.initial and result.final
    answer: dict[str, object] = {
        "run_id": result.run_id,
        "simulations": result.simulations,
        "controls": str(result.controls),
        "realizations": result.realizations,
        "initial": stats_json(result.initial),
        "stages": [
            {
                "objective": stage.objective,
                "value": stage.value / quantity_unit(stage.quantity, result.units).size,
                "simulations": stage.simulations,
                "stop_reason": stage.stop_reason,
                "feasible": stage.feasible,
                "improved": stage.improved,
                "message": stage.message,
                "constraints": [_constraint_json(each, result) for each in stage.constraints],
                **stats_json(stage.values),
            }
            for stage in result.stages
        ],
        "gain": gain(result.initial, result.final),
        "failures": [failure.model_dump() for failure in result.failures],
        "notes": result.notes,
    }
    if result.deck or result.deck_error:
        answer["deck"] = result.deck and stats_json(result.deck)
        answer["gain_over_deck"] = result.gain_over_deck
        answer["deck_error"] = result.deck_error
    if baseline := result.baseline:
        answer["baseline"] = {
            "controls": str(result.controls and result.controls.with_name(BASELINE)),
            "simulations": baseline.simulations,
            "feasible": baseline.feasible,
            **stats_json(baseline.values),
        }
        answer["gain_over_baseline"] = result.gain_over_baseline
    if project := result.project:
        answer["recovery_factor"] = project.recovery_factor
        answer["payback_day"] = project.payback if math.isfinite(project.payback) else None
        answer["limits"] = [limit.model_dump() for limit in project.limits]
    if result.final.weights:
        answer["weights"] = result.final.weights
    if held := result.held_out:
        answer["held_out"] = {
            "realizations": held.realizations,
            "initial": stats_json(held.initial),
            "final": stats_json(held.final),
            "gain": gain(held.initial, held.final),
        }
    return answer


def _constraint_json(found: ConstraintResult, result: Result) -> dict[str, object]:
    unit = quantity_unit(found.quantity, result.units)
    amounts = {key: getattr(found, key) / unit.size for key in ("bound", "value", "shortfall")}
    state = {"unit": unit.name, "met": found.met, "binds": found.binds}
    return {"constraint": found.constraint, **amounts, **state}


def stats_json(values: Values) -> dict[str, object]:
    return {**values.statistics(), "npv": values.npv}

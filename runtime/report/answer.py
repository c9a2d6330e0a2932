"""What a report opens with: the gain, the risk, and why the run stopped."""

from collections.abc import Sequence

from wagopt.runtime.display.units import amount
from wagopt.runtime.display.wording import counted, money
from wagopt.runtime.profiles.calendar import time_from_start
from wagopt.runtime.report.page import Headline, TextTable
from wagopt.runtime.result import (
    ConstraintResult,
    LimitResult,
    Result,
    Values,
    baseline_caveat,
    co2_caveat,
    deck_caveat,
    failure_tally,
    gain,
)

STOPS = {
    "budget": "Budget spent",
    "converged": "Converged",
    "no_ascent": "No better step",
    "flat": "Flat objective",
    "nothing_to_vary": "Nothing to vary",
}


def headlines(result: Result) -> list[Headline]:
    found = []
    if result.initial and result.final:
        first, last = result.initial, result.final
        ensemble = len(last.npv) > 1
        if result.logits:
            found.append(_gain("Gain in mean NPV" if ensemble else "Gain in NPV", first, last))
        else:
            found.append(Headline("Mean NPV" if ensemble else "NPV", money(last.mean)))
        found += [_gain(f"Gain over {name}", v, last) for name, v in result.references.items()]
        if result.logits and (held := result.held_out):
            count = counted(len(held.realizations), "held-out realization")
            found.append(_gain(f"Gain on {count}", held.initial, held.final))
        if ensemble:
            risk = f"standard deviation {money(last.std)}"
            if result.logits:
                risk = f"from {money(first.min)}; {risk}, from {money(first.std)}"
            found.append(Headline(f"Risk: worst NPV of {len(last.npv)}", money(last.min), risk))
        else:
            found.append(Headline("Risk", "Not measured", "one realization has no spread"))
    spent = f"after {counted(result.simulations, 'simulation')}"
    return [*found, Headline("Why it stopped", why_stopped(result), spent)]


def why_stopped(result: Result) -> str:
    if result.status == "finished" and result.stages:
        reason = result.stages[-1].stop_reason
        return STOPS.get(reason, reason)
    return "Still running" if result.status == "running" else result.status.capitalize()


def warnings(result: Result) -> list[str]:
    """Whatever should make the reader trust the headlines less."""
    found = list(result.notes)
    if result.error:
        found.append(f"The run failed: {result.error}")
    if result.status != "finished":
        found.append("The run has not finished. These are its best controls so far.")
    for number, stage in enumerate(result.stages, 1):
        if not stage.feasible or (result.logits and not stage.improved):
            found.append(f"Stage {number}: {stage.message}")
    found += filter(None, [deck_caveat(result), baseline_caveat(result)])
    if result.deck and result.final and result.final.mean < result.deck.mean:
        found.append("These controls give a lower NPV than the deck's own schedule.")
    if result.held_out and result.held_out.final.mean < result.held_out.initial.mean:
        found.append("On the held-out realizations these controls do worse than the start.")
    if caveat := co2_caveat(result):
        found.append(f"{caveat}.")
    if result.failures:
        found.append(f"{failure_tally(result)}.")
    return found


def stage_table(result: Result) -> TextTable:
    rows = [
        [
            f"{number}. {stage.objective}",
            amount(stage.start_value, stage.quantity, result.units),
            amount(stage.value, stage.quantity, result.units),
            f"{stage.simulations:,}",
            stage.message,
        ]
        for number, stage in enumerate(result.stages, 1)
    ]
    return TextTable(["Stage", "From", "To", "Simulations", "How it ended"], rows)


def constraint_table(result: Result) -> TextTable:
    """Of the last stage that has ended."""
    rows = [
        [
            each.constraint,
            *(
                amount(value, each.quantity, result.units)
                for value in (each.start_value, each.value)
            ),
            standing(each, result),
        ]
        for stage in result.stages[-1:]
        for each in stage.constraints
    ]
    return TextTable(["Subject to", "At the start", "Reached", "Standing"], rows)


def limit_table(limits: Sequence[LimitResult]) -> TextTable:
    rows = [[each.limit, each.when, share_text(each.share_of_life)] for each in limits]
    return TextTable(["Limit", "Binds", "Share of the life"], rows)


def project_rows(result: Result) -> dict[str, str]:
    """Of a finished run."""
    rows = {}
    if project := result.project:
        mean, middle = (
            ("Mean recovery", ", P50") if len(result.realizations) > 1 else ("Recovery", "")
        )
        if project.recovery_factor is not None:
            rows[f"{mean} factor"] = f"{project.recovery_factor:.1%}"
        if project.payback:
            rows[f"Payback{middle}"] = time_from_start(result.start, project.payback)
    return rows


def standing(constraint: ConstraintResult, result: Result) -> str:
    gap = amount(abs(constraint.value - constraint.bound), constraint.quantity, result.units)
    if not constraint.met:
        return f"not met, by {gap}"
    return "met, and binds" if constraint.binds else f"met, with {gap} to spare"


def gain_text(initial: Values, final: Values) -> str:
    """In percent, or in dollars from a start that is worth nothing."""
    percent = gain(initial, final)
    return money(final.mean - initial.mean) if percent is None else f"{percent:+.1f}%"


def share_text(share: float) -> str:
    return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"


def _gain(label: str, initial: Values, final: Values) -> Headline:
    span = f"from {money(initial.mean)} to {money(final.mean)}"
    return Headline(label, gain_text(initial, final), span)

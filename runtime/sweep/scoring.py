"""The one measure by which all of a sweep's trials can be ranked."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.stages import Measure, Stage
from wagopt.dsl.choices import QUANTITIES
from wagopt.dsl.diagnostics import Diagnostic, StudyError
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.sweep import SweepBlock
from wagopt.dsl.units import System
from wagopt.runtime.display.wording import objective_of
from wagopt.runtime.result import Values
from wagopt.runtime.simulate.flow.programs import own_command
from wagopt.runtime.sweep.result import label_of


@dataclass(frozen=True)
class CompiledPoint:
    """The little that is kept of a point's Plan, since a grid's Plans would not fit in memory."""

    label: str
    hash: str
    units: System
    stages: tuple[Stage, ...]
    realizations: int
    prices: object  # equal where NPV means the same
    score: Measure | None
    sources: tuple[Path, ...]
    warnings: tuple[Diagnostic, ...]
    command: str | None  # that stands in for Flow

    @classmethod
    def of(
        cls, point: dict[str, str], sweep: SweepBlock | None, economics: EconomicsBlock, plan: Plan
    ) -> Self:
        written = sweep.score if sweep else None
        return cls(
            label=label_of(point),
            hash=plan.hash,
            units=plan.units,
            stages=plan.stages,
            realizations=len(plan.realizations) - plan.held_out,
            prices=economics.model_dump(),
            score=Measure(written.statistic, written.quantity, written.share) if written else None,
            sources=tuple(plan.sources),
            warnings=plan.warnings,
            command=own_command(plan),
        )

    @property
    def objective(self) -> str:
        return ", then ".join(objective_of(stage) for stage in self.stages)


def measured(measure: Measure, values: Values) -> float:
    return values.measure(measure)


def choose_score(sweep: SweepBlock, compiled: Sequence[CompiledPoint]) -> tuple[Measure, bool]:
    """The score, and whether more of it is better."""
    first, last = compiled[0], compiled[0].stages[-1]
    if first.score is None:
        _require_one_meaning(sweep, compiled)
        return last.measure, last.maximize
    place = sweep.place("score")
    for each in compiled:
        if each.score != first.score:
            raise StudyError.at(
                place,
                f"the score changes with the sweep: `{first.score}` at {first.label}, but"
                f" `{each.score}` at {each.label}",
                "trials are ranked by one measure, so write it without a swept parameter",
            )
        if first.score.kind.risk and each.realizations == 1:
            raise StudyError.at(
                place,
                f"`{first.score}` measures risk, but at {each.label} there is one realization",
                f"write `score = mean({first.score.quantity})`",
            )
    maximize = not first.score.kind.spread
    if QUANTITIES[first.score.quantity].cost:
        own = [stage for stage in first.stages if stage.measure.quantity == first.score.quantity]
        maximize = maximize and any(s.maximize and not s.measure.kind.spread for s in own)
    return first.score, maximize


def traded_stages(compiled: Sequence[CompiledPoint]) -> tuple[Stage, Stage] | None:
    """The first stage whose `keeping` is swept, after the stage that it keeps."""
    for index in range(1, max(len(each.stages) for each in compiled)):
        long_enough = [each.stages for each in compiled if index < len(each.stages)]
        if len({stages[index].keeping for stages in long_enough}) > 1:
            return long_enough[0][index - 1], long_enough[0][index]
    return None


def _require_one_meaning(sweep: SweepBlock, compiled: Sequence[CompiledPoint]) -> None:
    first = compiled[0]
    measure = first.stages[-1].measure
    for each in compiled:
        if each.objective != first.objective:
            change = f"`{first.objective}` at {first.label}, but `{each.objective}` at {each.label}"
        elif measure.quantity == "npv" and each.prices != first.prices:
            change = f"NPV is at other prices at {each.label} than at {first.label}"
        else:
            continue
        raise StudyError.at(
            sweep.place(),
            f"the sweep needs a `score`, since it changes the objective's meaning: {change}",
            f"say what ranks the trials, such as `score = {measure}`",
        )

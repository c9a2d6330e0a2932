"""The stages of the objective, and what would keep them from being optimized."""

from dataclasses import replace

from wagopt.compiler.plan.stages import Constraint, Measure, Multiscale, Stage
from wagopt.compiler.problems import Problems
from wagopt.dsl.choices import METHODS, QUANTITIES
from wagopt.dsl.study import objective
from wagopt.dsl.units import Dimension, to_internal

_LINE_SEARCH = ("failed_search", "step_cuts", "resamples")


def build_stages(block: objective.ObjectiveBlock) -> tuple[Stage, ...]:
    constraints = tuple(map(_constraint, block.constraints))
    return tuple(replace(build_stage(stage), constraints=constraints) for stage in block.stages)


def build_stage(stage: objective.StageStatement) -> Stage:
    settings = stage.optimizer.model_dump()
    multiscale = settings.pop("multiscale")
    return Stage(
        measure=_measure(stage.measure),
        maximize=stage.maximize,
        keeping=stage.keeping,
        multiscale=None if multiscale is None else Multiscale(**multiscale),
        **settings,
    )


def check_stages(
    block: objective.ObjectiveBlock,
    realizations: int,
    injects_gas: bool,
    varied: bool,
    problems: Problems,
) -> None:
    """`realizations` are those that take part in the optimization."""
    for constraint in block.constraints:
        _check_measure(constraint, realizations, injects_gas, problems)
    for index, (written, stage) in enumerate(zip(block.stages, build_stages(block), strict=True)):
        settings = written.optimizer
        if not (_check_measure(written, realizations, injects_gas, problems) and varied):
            continue
        least = stage.least_budget(realizations, first=index == 0)
        if stage.budget < least:
            problems.error(
                settings.place("budget") if settings.given("budget") else written.place(),
                f"a budget of {stage.budget:,} simulations is too small for one iteration of "
                f"`{stage.measure}`, which takes {least:,}",
                "raise `budget`, or lower `ratio` or `realizations`",
            )
    for setting in _LINE_SEARCH:
        users = [stage.optimizer for stage in block.stages if stage.optimizer.given(setting)]
        if users and not any(METHODS[settings.method].line_search for settings in users):
            message = f"`{setting}` has no effect, as `{users[0].method}` has no line search"
            problems.warn(users[0].place(setting), message)


def _measure(call: objective.MeasureCall) -> Measure:
    return Measure(call.statistic, call.quantity, call.share)


def _constraint(written: objective.ConstraintStatement) -> Constraint:
    dimension = QUANTITIES[written.measure.quantity].dimension
    # Simulations count masses in tonnes, and the language in kilograms.
    base = to_internal(1, "tonne", dimension) if dimension is Dimension.MASS else 1.0
    size = to_internal(1, written.unit, dimension) / base
    measure = _measure(written.measure)
    return Constraint(measure, written.floor, written.bound / base, written.unit, size)


def _check_measure(
    written: objective.StageStatement | objective.ConstraintStatement,
    realizations: int,
    injects_gas: bool,
    problems: Problems,
) -> bool:
    """Whether the ensemble is large enough for it."""
    measure, place = _measure(written.measure), written.place("measure")
    if measure.kind.risk and realizations == 1:
        problems.error(
            place,
            f"`{measure}` measures risk, which takes more than one realization",
            f"add realizations to the `ensemble`, or write `mean({measure.quantity})`",
        )
        return False
    quantity = QUANTITIES[measure.quantity]
    if quantity.needs_gas and not injects_gas:
        problems.error(place, f"there is no {quantity.words}, as no well injects gas")
    return True

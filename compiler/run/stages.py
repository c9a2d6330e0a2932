"""The stages of the objective, and what would keep them from being optimized."""

from wagopt.compiler.plan.stages import Measure, Multiscale, Stage
from wagopt.compiler.problems import Problems
from wagopt.dsl.choices import METHODS, QUANTITIES
from wagopt.dsl.study import objective

_LINE_SEARCH = ("failed_search", "step_cuts", "resamples")


def build_stage(stage: objective.StageStatement) -> Stage:
    settings = stage.optimizer.model_dump()
    multiscale = settings.pop("multiscale")
    return Stage(
        measure=Measure(stage.measure.statistic, stage.measure.quantity, stage.measure.share),
        maximize=stage.maximize,
        keeping=stage.keeping,
        multiscale=None if multiscale is None else Multiscale(**multiscale),
        **settings,
    )


def check_stages(
    block: objective.ObjectiveBlock, realizations: int, injects_gas: bool, problems: Problems
) -> None:
    """`realizations` are those that take part in the optimization."""
    for index, written in enumerate(block.stages):
        stage, settings = build_stage(written), written.optimizer
        if stage.measure.kind.risk and realizations == 1:
            problems.error(
                written.place("measure"),
                f"`{stage.measure}` measures risk, which takes more than one realization",
                f"add realizations to the `ensemble`, or write `mean({stage.measure.quantity})`",
            )
            continue
        quantity = QUANTITIES[stage.measure.quantity]
        if quantity.needs_gas and not injects_gas:
            message = f"there is no {quantity.words}, as no well injects gas"
            problems.error(written.place("measure"), message)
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

"""The `optimizer` block."""

from typing import Annotated, Literal, get_args

from wagopt.dsl.choices import METHODS, FailedSearch, Method
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension

CORRELATION = k.Amount(Dimension.TIME, at_least=0)


class HiMo(Node):
    """Start with few control steps, then merge and split them, down to the schedule's `step`."""

    initial_steps: Annotated[int, k.Whole()] = setting("Control steps at the first level.", 2)
    split: Annotated[int, k.Whole(at_least=2)] = setting("Pieces into which a step is split.", 2)
    merge_tolerance: Annotated[float, k.PERCENTAGE] = setting(
        "Neighbouring steps merge if they differ by less than this share of the range.", 0.01
    )


class OptimizerBlock(Node):
    """How each stage is optimized. A stage's own `{ ... }` overrides any of these."""

    method: Annotated[Method, k.Word(tuple(METHODS))] = setting(
        "`auto` is our best. The others follow the dissertation to the letter.", "auto"
    )
    perturbation: Annotated[float, k.POSITIVE] = setting(
        "The size of the random changes that probe the gradient. 0.1 is a standard deviation of "
        "2.5% of a control's range at mid-range, and less near a bound.",
        0.1,
    )
    correlation: Annotated[float, CORRELATION] = setting(
        "The time over which a control's perturbations are correlated; `0 days` for none.", 720.0
    )
    ratio: Annotated[float | None, k.Ratio()] = setting(
        "Perturbations to realizations in each gradient. `1:3` perturbs a third of them.",
        None,
        "chosen by the method",
    )
    budget: Annotated[int, k.Whole()] = setting("The most simulations in each stage.", 1000)
    seed: Annotated[int, k.SEED] = setting("The same seed gives the same run.", 1)
    failed_search: Annotated[FailedSearch, k.Word(get_args(FailedSearch))] = setting(
        "When every step cut fails: draw new perturbations, or move to the best trial.", "resample"
    )
    initial_step: Annotated[float, k.POSITIVE] = setting(
        "The largest change to a control in the first trial of a line search. 1 moves it from "
        "mid-range by 23% of its range.",
        1.0,
    )
    step_cuts: Annotated[int, k.Whole(at_least=0, at_most=50)] = setting(
        "How often a line search may halve its step.", 5
    )
    resamples: Annotated[int, k.Whole(at_least=0)] = setting(
        "How many failed line searches in a row are tried again before the stage stops.", 5
    )
    violation: Annotated[float, k.PERCENTAGE] = setting(
        "How far below its `keeping` share a measure may end. At 0% the share is exact.", 0.0
    )
    multiscale: Annotated[HiMo | None, k.OneOf(k.Call("hi_mo", HiMo), k.Off())] = setting(
        "Hierarchical multiscale control steps.", None
    )
    baseline: Annotated[Literal["constant"] | None, k.OneOf(k.Word(("constant",)), k.Off())] = (
        setting(
            "First find the best controls that do not change with time, go on from those, and "
            "state the gain over them. This costs the first stage's `budget` once more.",
            None,
        )
    )

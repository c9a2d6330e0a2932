"""How a stage ended, in figures and in words."""

from wagopt.compiler.arrays import Floats
from wagopt.runtime.optimize.goal import Criterion, Goal
from wagopt.runtime.optimize.messages import StageDone, StopReason
from wagopt.runtime.optimize.search import Progress

WHY: dict[StopReason, str] = {
    "budget": "Stopped because the budget has no room for another iteration.",
    "converged": "Converged: the objective and the controls have stopped changing.",
    "no_ascent": "Stopped because no step gained anything, even along fresh directions.",
    "flat": "Stopped because the objective does not respond to the controls.",
    "nothing_to_vary": "The study has nothing to vary, so it was simulated as it is written.",
}


def verdict(index: int, goal: Goal, progress: Progress) -> StageDone:
    """The result of a stage that has stopped."""
    assert progress.stop_reason is not None
    values = progress.best.values
    feasible = goal.feasible(values)
    improved = goal.rank(progress.best) > goal.rank(progress.start)
    message = WHY[progress.stop_reason]
    if not feasible:
        broken = [c for c in goal.kept if c.gain(values) < -goal.tolerance]
        misses = "; ".join(_miss(criterion, values) for criterion in broken)
        where = "" if progress.stop_reason == "nothing_to_vary" else "at the closest point found, "
        message += f" Not feasible: {where}{misses}"
        message += f", and {100 * goal.tolerance:g}% is allowed." if goal.tolerance else "."
    elif not improved and progress.stop_reason != "nothing_to_vary":
        among = " that keep the earlier objectives" if index else ""
        among += " within the bounds" if progress.stage.constraints else ""
        message += f" No controls{among} were found that improve on the stage's start."
    return StageDone(
        stage=index,
        iterations=progress.iteration,
        simulations=progress.spent,
        best=progress.best,
        value=goal.objective.value(values),
        stop_reason=progress.stop_reason,
        improved=improved,
        feasible=feasible,
        shortfall=goal.shortfall(values),
        message=message,
    )


def _miss(criterion: Criterion, values: Floats) -> str:
    constraint = criterion.constraint
    if constraint is None:
        short = -100 * criterion.gain(values)
        return f"{criterion.measure} is {short:.3g}% short of what it must keep"
    value, bound = criterion.value(values), constraint.bound
    gap = constraint.shown(abs(value - bound))
    share = f" ({100 * abs(value / bound - 1):.3g}%)" if bound else ""
    side = "below its floor" if constraint.floor else "above its ceiling"
    return (
        f"{constraint.measure} is {constraint.shown(value)}, "
        f"which is {gap}{share} {side} of {constraint.shown(bound, 12)}"
    )

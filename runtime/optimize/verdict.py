"""How a stage ended, in figures and in words."""

from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.messages import StageDone, StopReason
from wagopt.runtime.optimize.search import Progress

WHY: dict[StopReason, str] = {
    "budget": "Stopped because the budget has no room for another iteration.",
    "converged": "Converged: the objective and the controls have stopped changing.",
    "no_ascent": "Stopped because no step gained anything, even along fresh directions.",
    "flat": "Stopped because the objective does not respond to the controls.",
}


def verdict(index: int, goal: Goal, progress: Progress) -> StageDone:
    """The result of a stage that has stopped."""
    assert progress.stop_reason is not None
    values = progress.best.values
    improved, feasible = goal.objective.gain(values) > 0, goal.feasible(values)
    message = WHY[progress.stop_reason]
    if not feasible:
        broken = min(goal.kept, key=lambda criterion: criterion.gain(values))
        message += (
            f" Not feasible: at the closest point found, {broken.stage.measure} is"
            f" {100 * goal.shortfall(values):.3g}% short of what it must keep"
        )
        message += f", and {100 * goal.tolerance:g}% is allowed." if goal.tolerance else "."
    elif not improved:
        among = " that keep the earlier objectives" if goal.kept else ""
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

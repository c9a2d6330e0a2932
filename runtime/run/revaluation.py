"""The stored values of a run that an earlier wagopt began, as today's simulators give them."""

from collections.abc import Callable, Sequence

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.dsl.choices import QUANTITIES
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.optimize import Snapshot
from wagopt.runtime.optimize.snapshot import points_of
from wagopt.runtime.simulate.valuation import Valuation

# Of a quantity's largest value. Another processor's rounding changes less than this.
_SAME = 1e-4


def revalued(
    snapshot: Snapshot, simulate: Callable[[Sequence[Task]], Sequence[Valuation]]
) -> tuple[Snapshot, Floats] | None:
    """With new values, and each quantity's largest relative change. None if the old ones stand."""
    arrays = dict(snapshot.arrays)
    points = list(points_of(snapshot))
    controls = {arrays[logits].tobytes(): arrays[logits] for logits, _ in points}
    if not controls:
        return None
    realizations, quantities = arrays[points[0][1]].shape
    found = simulate([Task(i, logits) for logits in controls.values() for i in range(realizations)])
    table = np.array([each.totals[:quantities] for each in found])
    today = dict(zip(controls, table.reshape(-1, realizations, quantities), strict=True))
    change = np.zeros(quantities)
    for logits, values in points:
        old, new = arrays[values], today[arrays[logits].tobytes()]
        size = np.maximum(np.abs([*old, *new]).max(axis=0), 1.0)
        change = np.maximum(change, np.abs(new - old).max(axis=0) / size)
        arrays[values] = new
    return (Snapshot(snapshot.data, arrays), change) if change.max() > _SAME else None


def revaluation_note(change: Floats, simulations: int) -> str:
    changed = ", ".join(
        f"{kind.words} by up to {100 * share:.3g}%"
        for kind, share in zip(QUANTITIES.values(), change, strict=False)
        if share > _SAME
    )
    return (
        "An earlier wagopt began this run, and results have since been corrected. The same "
        f"controls now give other values: {changed}. The starting and the best controls were "
        "simulated again, and the run went on from the new values. Its history before simulation "
        f"{simulations:,} still shows the old ones."
    )

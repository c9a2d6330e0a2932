"""Whether a run's gain is still there when Flow simulates its controls."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import numpy as np

from wagopt.compiler.fluids.eos.black_oil import APPROXIMATION
from wagopt.compiler.plan.stages import Probabilities
from wagopt.runtime.errors import UsageError
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.result import StoredModel, Values
from wagopt.runtime.stored.load import find_run, load_plan, load_result
from wagopt.runtime.tracking.store import Store

# On its usual steps Flow is up to 1% off its own short-step answer, which can be a tenth of a gain.
_STEPS = 360


class BeforeAndAfter(StoredModel):
    """What the first and the final controls give on one simulator."""

    initial: Values
    final: Values

    @property
    def gain(self) -> float:
        """The rise of the mean NPV, in dollars."""
        return self.final.mean - self.initial.mean


class Verification(StoredModel):
    """What the run found and what Flow finds, on the same realizations."""

    format: Literal[1] = 1
    run_id: str
    realizations: tuple[str, ...]
    run: BeforeAndAfter
    flow: BeforeAndAfter

    @property
    def gain_kept(self) -> float | None:
        """Flow's gain as a share of the run's; None if the run gained nothing."""
        return self.flow.gain / self.run.gain if self.run.gain > 0 else None


def verify_run(
    store: Store,
    run: str | None,
    realizations: int | None,
    workers: int | None,
    tell: Callable[[str], object],
) -> Verification:
    """Replays on the first so many realizations, and logs the outcome with the run."""
    run_id = find_run(store, run).run_id
    result = load_result(store, run_id)
    if result.status != "finished" or result.initial is None or result.final is None:
        raise UsageError(f"run {run_id} has not finished; `wag resume {run_id}` goes on with it")
    count = len(result.realizations) if realizations is None else realizations
    if not 1 <= count <= len(result.realizations):
        raise UsageError(f"--realizations must lie in 1..{len(result.realizations)} for this run")
    store.location.require_writable()
    plan = load_plan(store, run_id, simulator="flow")
    longest = plan.execution.max_step or float(plan.controls.step_days[-1]) / _STEPS
    plan = replace(plan, execution=replace(plan.execution, max_step=longest))
    controls = plan.controls.start, np.array(result.logits)
    tasks = [Task(index, logits) for logits in controls for index in range(count)]
    tell(f"Running {len(tasks)} simulations on Flow for run {run_id}")
    if plan.composition:
        tell(f"{APPROXIMATION}.")
    rows = [valuation.totals for valuation in evaluate(plan, tasks, workers)]
    weights = plan.probabilities(range(count))
    verification = Verification(
        run_id=run_id,
        realizations=result.realizations[:count],
        run=BeforeAndAfter(
            initial=_first(result.initial, count, weights),
            final=_first(result.final, count, weights),
        ),
        flow=BeforeAndAfter(
            initial=Values.from_rows(rows[:count], weights),
            final=Values.from_rows(rows[count:], weights),
        ),
    )
    _log(store, verification)
    return verification


def _first(values: Values, count: int, weights: Probabilities) -> Values:
    return Values(**{q: values.of(q)[:count] for q in values.quantities}, weights=weights)


def _log(store: Store, found: Verification) -> None:
    metrics = {
        "verify_realizations": len(found.realizations),
        "verify_run_gain": found.run.gain,
        "verify_flow_gain": found.flow.gain,
        "verify_flow_initial_mean": found.flow.initial.mean,
        "verify_flow_final_mean": found.flow.final.mean,
    }
    if found.gain_kept is not None:
        metrics["verify_gain_kept"] = found.gain_kept
    # MLflow would keep a step twice, so each check of a run is a step of its own.
    earlier = sum(key == "verify_flow_gain" for key, _, _ in store.readings(found.run_id))
    store.log_metrics(found.run_id, metrics, step=earlier)
    with TemporaryDirectory() as folder:
        (Path(folder) / "verification.json").write_text(found.model_dump_json(indent=1), "utf-8")
        store.log_files(found.run_id, Path(folder))

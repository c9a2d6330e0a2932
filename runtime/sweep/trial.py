"""One trial: a run for each repeat, nested under the sweep's own."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from statistics import fmean

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.stages import Measure
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.sweep import VARIANT
from wagopt.runtime.display.units import quantity_unit
from wagopt.runtime.errors import UsageError
from wagopt.runtime.result import Result, Values
from wagopt.runtime.run.events import Advanced, Event, Listener, Prune
from wagopt.runtime.run.lifecycle import advance_run, create_run
from wagopt.runtime.simulate.flow.programs import own_command
from wagopt.runtime.stored.compiling import compile_origin
from wagopt.runtime.sweep.design import Design, Point, origin_at
from wagopt.runtime.sweep.pruning import Pruning
from wagopt.runtime.sweep.result import Trial, label_of
from wagopt.runtime.sweep.scoring import measured
from wagopt.runtime.tracking.folder import MANIFEST
from wagopt.runtime.tracking.info import RunInfo
from wagopt.runtime.tracking.store import Store, TrackingError

Watch = Callable[[Plan, str], AbstractContextManager[Listener | None]]
Verdict = Callable[[int, float], bool]


@dataclass(frozen=True)
class Trials:
    """Runs a sweep's trials, each from wherever its runs stand."""

    store: Store
    design: Design
    parent: str
    command: str
    workers: int | None
    watch: Watch

    def run(self, number: int, point: Point, falls_behind: Verdict) -> Trial:
        """Raises only for what would stop every other trial too."""
        runs: list[str] = []
        results: list[Result] = []
        trial = Trial(number=number, params=point, state="failed", runs=())
        try:
            plan = compile_origin(origin_at(self.design.origin, point), lambda: self.store)
        except StudyError as error:  # inside a range whose ends are sound
            return self._refused(trial, error)
        for repeat in range(self.design.repeats):
            seeded = _reseeded(plan, repeat)
            runs.append(self._existing(number, repeat) or self._create(trial, repeat, seeded))
            # The first repeat decides, since every trial has one on the same seed.
            score_of = partial(measured, self.design.score)
            judged = self.design.prune and repeat == 0
            pruning = Pruning(plan.stages, score_of, falls_behind) if judged else None
            try:
                result = self._advance(runs[-1], seeded, self._label(number, repeat), pruning)
            except (UsageError, TrackingError, OSError):
                raise
            except Exception as error:
                if isinstance(error.__cause__, OSError):  # such as a full disk
                    raise
                reason = str(error) or type(error).__name__
                return trial.model_copy(update={"runs": tuple(runs), "error": reason})
            results.append(result)
            if pruning and result.status == "pruned":
                ending: dict[str, object] = {"state": "pruned", "scores": (pruning.behind_at,)}
                break
            self._log_score(result)
        else:
            ending = {"state": "finished", **self._figures(results)}
        spent = sum(result.simulations for result in results)
        return trial.model_copy(update={"runs": tuple(runs), "simulations": spent, **ending})

    def _advance(self, run_id: str, plan: Plan, label: str, pruning: Pruning | None) -> Result:
        with self.watch(plan, label) as show:

            def listener(event: Event) -> None:
                if show:
                    show(event)
                if pruning and isinstance(event, Advanced) and pruning.follow(event.result):
                    raise Prune

            return advance_run(self.store, run_id, plan, workers=self.workers, listener=listener)

    def _label(self, number: int, repeat: int) -> str:
        repeats = f", repeat {repeat + 1}/{self.design.repeats}" if self.design.repeats > 1 else ""
        return f"trial {number}/{self.design.trials}{repeats}"

    def _tags(self, number: int, repeat: int) -> dict[str, str]:
        place = {"wag.trial": str(number), "wag.repeat": str(repeat + 1)}
        return {"wag.kind": "trial", "wag.sweep": self.parent, **place}

    def _earlier(self, number: int, repeat: int) -> list[RunInfo]:
        return self.store.runs(self._tags(number, repeat))

    def _existing(self, number: int, repeat: int) -> str | None:
        """A run that was killed before it had a manifest has done nothing, and is replaced."""
        for run in self._earlier(number, repeat):
            if (self.store.folder(run.run_id).artifacts / MANIFEST).exists():
                return run.run_id
            self.store.set_status(run.run_id, "interrupted")
        return None

    def _create(self, trial: Trial, repeat: int, plan: Plan) -> str:
        # Runs with the same key for so many stages are the same run up to there.
        revision = self.design.origin.revision
        release = version("wagopt") + (f"-{revision}" if revision > 1 else "")
        if command := own_command(plan):
            release += f"-{sha256(command.encode(errors='replace')).hexdigest()[:12]}"
        keys = [f"{hash}-{repeat}-{release}" for hash in plan.stage_hashes]
        sharing = {f"wag.stages_{count}": key for count, key in enumerate(keys, 1)}
        tags = self._tags(trial.number, repeat) | {"wag.command": self.command}
        if after := self._longest_shared(sharing):
            tags["wag.shared"] = f"up to stage {after[1]} from run {after[0]}"
        seed = f", seed {plan.stages[0].seed}" if self.design.repeats > 1 else ""
        return create_run(
            self.store,
            plan,
            origin_at(self.design.origin, trial.params),
            name=trial.label + seed,
            parent=self.parent,
            tags=tags | sharing,
            after=after,
        )

    def _longest_shared(self, sharing: dict[str, str]) -> tuple[str, int] | None:
        """Of any sweep in the store, so that a sweep with one more value computes only that."""
        for count, (tag, key) in reversed(list(enumerate(sharing.items(), 1))):
            for run in reversed(self.store.runs({tag: key})):
                if self.store.folder(run.run_id).stage_end(count).exists():
                    return run.run_id, count
        return None

    def _refused(self, trial: Trial, error: StudyError) -> Trial:
        reason = "; ".join(f"{found.place}: {found.message}" for found in error.diagnostics)
        run_id = next((run.run_id for run in self._earlier(trial.number, 0)), None)
        run_id = run_id or self.store.create_run(
            self.design.name,
            label_of(trial.params),
            parent=self.parent,
            tags=self._tags(trial.number, 0) | {"wag.command": self.command, "wag.error": reason},
            params={k if k == VARIANT else f"let.{k}": v for k, v in trial.params.items()},
        )
        self.store.set_status(run_id, "failed")
        return trial.model_copy(update={"runs": (run_id,), "error": reason})

    def _log_score(self, result: Result) -> None:
        if "score" not in self.store.find(result.run_id).metrics:
            score = measured(self.design.score, _final(result))
            score /= quantity_unit(self.design.score.quantity, self.design.units).size
            self.store.log_metrics(result.run_id, {"score": score}, result.simulations)

    def _figures(self, results: list[Result]) -> dict[str, object]:
        finals = [_final(result) for result in results]
        measures = [Measure("mean", "npv")]
        if len(finals[0].npv) > 1:
            measures += [Measure("std", "npv"), Measure("worst", "npv")]
            measures += [stage.measure for stage in self.design.traded or ()]
        return {
            "scores": tuple(measured(self.design.score, final) for final in finals),
            "measures": {str(m): fmean(measured(m, final) for final in finals) for m in measures},
            "feasible": all(stage.feasible for result in results for stage in result.stages),
        }


def _final(result: Result) -> Values:
    return result.stages[-1].values


def _reseeded(plan: Plan, repeat: int) -> Plan:
    """The optimizer's seeds move on by one with each repeat. The ensemble's stay."""
    stages = tuple(replace(stage, seed=stage.seed + repeat) for stage in plan.stages)
    seeds = {
        key: str(int(seed) + repeat)
        for key, seed in plan.settings.items()
        if key.startswith(("optimizer.", "objective.")) and key.endswith(".seed")
    }
    return replace(plan, stages=stages, settings=plan.settings | seeds)

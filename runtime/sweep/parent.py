"""A sweep's own run, which holds its journal, table, plots and best study."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

from wagopt.compiler.run import REVISION
from wagopt.dsl import standalone_text
from wagopt.dsl.study.sweep import Choices
from wagopt.runtime.display.units import quantity_unit
from wagopt.runtime.result import Status
from wagopt.runtime.sweep import summary
from wagopt.runtime.sweep.design import Design, design_sweep, origin_at
from wagopt.runtime.sweep.result import BEST_STUDY, SUMMARY, Axis, Score, SweepResult, Trial
from wagopt.runtime.tracking.store import Store

EARLIER_RULES = (
    "An earlier wagopt began this sweep, and it goes on under the rules of then, by which a kept "
    "measure may fall 1% short. Trials that had finished keep their scores. Results on decks have "
    "been corrected since, so on a deck those may not compare with the new ones. To start afresh, "
    "give the study another name."
)


def as_begun(store: Store, design: Design) -> Design:
    """The design under an earlier revision, if it was under that one that the store began it."""
    runs = store.runs({"wag.kind": "sweep"})
    sweeps = [run.tags for run in runs if store.is_writer(run.run_id, run.tags)]
    begun = {tags.get("wag.hash"): int(tags.get("wag.revision", 1)) for tags in sweeps}
    if design.key not in begun:
        for revision in sorted({each for each in begun.values() if each < REVISION}):
            earlier = design_sweep(replace(design.origin, revision=revision), lambda: store)
            if earlier.key in begun:
                return earlier
    return design


class Parent:
    """Finds the run of a sweep with the same design, or creates it."""

    def __init__(self, store: Store, design: Design, command: str) -> None:
        store.location.require_writable()
        self._store, self._design = store, design
        tags = {"wag.kind": "sweep", "wag.hash": design.key}
        ours = (run.run_id for run in store.runs(tags) if store.is_writer(run.run_id, run.tags))
        study = design.origin.study
        tags |= {
            "wag.command": command,
            "wag.revision": str(design.origin.revision),
            "wag.title": design.title,
            "wag.study": study.resolve().as_posix(),
            "mlflow.source.name": study.name,
        }
        name = f"sweep of {', '.join(axis.name for axis in design.axes) or 'seeds'}"
        self.run_id = next(ours, None) or store.create_run(
            design.name, name, tags=tags, params=_params(design)
        )
        self.folder = store.folder(self.run_id)
        self._logged = {(key, step) for key, step, _ in store.readings(self.run_id)}

    def record(self, trials: Mapping[int, Trial], status: Status) -> SweepResult:
        """The table so far. It is quick, and may be done any number of times."""
        result = self._result(trials, status)
        self.folder.write_artifact(SUMMARY, result.model_dump_json(indent=1))
        self.folder.write_artifact("trials.csv", summary.csv_text(result))
        self._log_scores(result)
        self._store.log_files(self.run_id, self.folder.artifacts)
        self._store.set_status(self.run_id, status)
        return result

    def keep_best(self, trials: Mapping[int, Trial]) -> None:
        """Writes the best point as a study. It reads the user's files, which must be unchanged."""
        best = self._result(trials, "running").best
        if best is None:
            return
        origin = origin_at(self._design.origin, best.params)
        text = standalone_text(origin.study, overrides=origin.overrides, variant=origin.variant)
        if origin.simulator:
            text += f"\nexecution {{\n  simulator = {origin.simulator}\n}}\n"
        heading = f"# Trial {best.number}, the best of sweep {self.run_id}.\n\n"
        self.folder.write_artifact(BEST_STUDY, heading + text)
        self._store.set_tags(self.run_id, {"wag.best": best.label, "wag.best_run": best.run_id})

    def publish(self, trials: Mapping[int, Trial], status: Status) -> SweepResult:
        """Like `record`, with the best study, the plots and the report."""
        self.keep_best(trials)
        for name, data in summary.sweep_files(self._result(trials, status)).items():
            self.folder.write(self.folder.artifacts / name, data)
        self._log_ranks(self._result(trials, status))
        return self.record(trials, status)

    def _result(self, trials: Mapping[int, Trial], status: Status) -> SweepResult:
        design = self._design
        result = SweepResult(
            run_id=self.run_id,
            status=status,
            name=design.name,
            title=design.title,
            units=design.units,
            axes=tuple(map(Axis.of, design.axes)),
            score=Score.of(design.score, design.maximize),
            front=design.traded and tuple(Score.of(s.measure, s.maximize) for s in design.traded),
            notes=(EARLIER_RULES,) if design.origin.revision < REVISION else (),
            planned=max(design.trials, len(trials)),
            trials=tuple(trials[number] for number in sorted(trials)),
        )
        path = self.folder.artifacts / BEST_STUDY if result.best else None
        return result.model_copy(update={"best_study": path})

    def _log_ranks(self, result: SweepResult) -> None:
        """On each trial's runs. The step is the number of trials, as more can change a rank."""
        runs = self._store.runs({"wag.sweep": self.run_id})
        logged = {run.run_id: run.metrics.get("rank") for run in runs}
        for rank, trial in enumerate(result.ranked, 1):
            for run_id in trial.runs:
                if logged.get(run_id, rank) != rank:
                    self._store.log_metrics(run_id, {"rank": rank}, len(result.trials))

    def _log_scores(self, result: SweepResult) -> None:
        """`score` by trial number, and `best_score` by the number of trials that can be best."""
        size = quantity_unit(result.score.quantity, result.units).size
        scores = {
            t.number: t.score / size for t in result.trials if t.eligible and t.score is not None
        }
        bests = accumulate(scores.values(), max if result.score.maximize else min)
        readings = [("score", number, score) for number, score in scores.items()]
        readings += [("best_score", count, best) for count, best in enumerate(bests, 1)]
        missing = [reading for reading in readings if reading[:2] not in self._logged]
        self._store.log_readings(self.run_id, missing)
        self._logged.update(reading[:2] for reading in missing)


def _params(design: Design) -> dict[str, str]:
    axes = {
        f"sweep.{axis.name}": f"[{', '.join(axis.values)}]"
        if isinstance(axis, Choices)
        else f"{axis.text(axis.low)}..{axis.text(axis.high)}{' log' * axis.log}"
        for axis in design.axes
    }
    return axes | {"score": str(design.score), "repeats": str(design.repeats)}

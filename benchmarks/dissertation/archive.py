"""The experiments' runs in MLflow: a tag on each finished sweep says which one it is."""

import wagopt
from benchmarks.dissertation.experiments import Experiment, Scale, Sweep
from wagopt.runtime.browse import load_sweep
from wagopt.runtime.tracking.store import Store

Cases = dict[str, wagopt.Result]  # of one seed, by name


class Archive:
    """What a store holds at one scale."""

    def __init__(self, tracking_uri: str | None, scale: Scale) -> None:
        self.tracking_uri, self.scale = tracking_uri, scale
        self._store = Store(tracking_uri)

    def keep(self, sweep: Sweep, seed: int, result: wagopt.SweepResult) -> None:
        self._store.set_tags(result.run_id, self._tag(sweep, seed))

    def cases(self, sweep: Sweep, seed: int) -> Cases:
        """Empty until the sweep has finished. After an edit of its study, the newest counts."""
        return {
            sweep.prefix + " ".join(trial.params.values()): wagopt.load(
                trial.run_id, tracking_uri=self.tracking_uri
            )
            for parent in self._store.runs(self._tag(sweep, seed), limit=1)
            for trial in load_sweep(self._store, parent).trials
        }

    def seeds(self, experiment: Experiment) -> list[Cases]:
        """Those on which all of the experiment has finished."""
        finished = []
        for seed in range(1, experiment.seeds + 1):
            parts = [self.cases(sweep, seed) for sweep in experiment.at(self.scale)]
            if all(parts):
                finished.append({name: run for part in parts for name, run in part.items()})
        return finished

    def _tag(self, sweep: Sweep, seed: int) -> dict[str, str]:
        settings = [f"{name}={value}" for name, value in sweep.reduced.items()]
        words = [sweep.study, sweep.variant, *settings * (self.scale == "reduced"), f"seed={seed}"]
        return {f"dissertation.{self.scale}": " ".join(filter(None, words))}

"""Optuna's side of a sweep: which point comes next, whether to prune it, and what it scored."""

import math
from pathlib import Path
from statistics import median
from typing import Any

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from optuna.trial import TrialState

from wagopt.dsl.study.sweep import Choices, SweepRange
from wagopt.runtime.errors import UsageError
from wagopt.runtime.sweep.design import Design
from wagopt.runtime.sweep.result import Trial
from wagopt.runtime.tracking.formats import refuse_newer

_FORMAT = 1
_STATES = {"finished": TrialState.COMPLETE, "pruned": TrialState.PRUNED, "failed": TrialState.FAIL}
_RANDOM_TRIALS = 5  # before TPE takes over; its own 10 would use up most sweeps
_TRIALS_BEFORE_PRUNING = 3
_MILESTONES_SPARED = 1  # the first steps of a run are mostly luck


class Journal:
    """Open it only while holding the sweep's folder. It may have been cut off anywhere.

    A trial that was cut off is marked failed, which TPE and the pruner ignore. Each trial's
    sampler is seeded by its number, so asking again gives the same point.
    """

    def __init__(self, path: Path, design: Design) -> None:
        self._design = design
        self._space = {axis.name: _distribution(axis) for axis in design.axes}
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        _mend(path)
        try:
            backend = JournalFileBackend(str(path), JournalFileOpenLock(str(path)))
            storage = JournalStorage(backend)
            if storage.get_all_studies():  # `create_study` would write, even to a newer format
                self._study = optuna.load_study(study_name=None, storage=storage)
            else:
                self._study = optuna.create_study(
                    storage=storage,
                    study_name="sweep",
                    direction="maximize" if design.maximize else "minimize",
                )
            stored = self._study.user_attrs.get("format")
            if stored is None:
                self._study.set_user_attr("format", _FORMAT)
            else:
                refuse_newer(path, stored, _FORMAT)
            self.trials: dict[int, Trial] = {}  # those that have ended, by number
            self._points: dict[int, dict[str, object]] = {}
            self._recover()
        except (ValueError, KeyError, TypeError):
            raise UsageError(
                f"{path} is damaged; delete it, and the sweep rebuilds it from its runs"
            ) from None

    def ask(self, number: int) -> dict[str, str]:
        """Begins a trial, or a failed one again, and gives its point."""
        if number in self._points:
            self._study.enqueue_trial(self._points[number])
        elif self._design.grid:
            self._study.enqueue_trial(self._design.grid[number - 1])
        seed = (1_000_003 * self._design.seed + number) % 2**32
        self._study.sampler = optuna.samplers.TPESampler(n_startup_trials=_RANDOM_TRIALS, seed=seed)
        self._open = self._study.ask(self._space)
        point = self._open.params
        return {axis.name: _text(axis, point[axis.name]) for axis in self._design.axes}

    def falls_behind(self, milestone: int, score: float) -> bool:
        """Whether the open trial is behind the median of the finished ones at this milestone.

        Optuna's own pruner would judge its best score so far, and a later stage may lower a score.
        """
        self._open.report(score, milestone)
        finished = self._study.get_trials(deepcopy=False, states=[TrialState.COMPLETE])
        scores = [trial.intermediate_values.get(milestone) for trial in finished]
        others = [other for other in scores if other is not None]
        if len(others) < _TRIALS_BEFORE_PRUNING or milestone < _MILESTONES_SPARED:
            return False
        return score < median(others) if self._design.maximize else score > median(others)

    def tell(self, trial: Trial) -> None:
        """Ends the open trial."""
        self._open.set_user_attr("trial", trial.model_dump(mode="json"))
        score = trial.score if trial.state == "finished" else None
        self._study.tell(self._open, score, _STATES[trial.state])
        self.trials[trial.number] = trial

    def _recover(self) -> None:
        for stored in self._study.get_trials():
            if stored.state == TrialState.WAITING:
                self._study.tell(self._study.ask(), state=TrialState.FAIL)
            elif stored.state == TrialState.RUNNING:
                self._study.tell(stored.number, state=TrialState.FAIL)
            elif record := stored.user_attrs.get("trial"):
                trial = Trial.model_validate(record)
                if _STATES[trial.state] == stored.state:  # else it was cut off while being told
                    self.trials[trial.number] = trial
                    self._points[trial.number] = stored.params


def _distribution(axis: Choices | SweepRange) -> BaseDistribution:
    if isinstance(axis, Choices):
        return CategoricalDistribution(axis.values)
    if axis.whole:
        return IntDistribution(round(axis.low), round(axis.high), log=axis.log)
    return FloatDistribution(axis.low, axis.high, log=axis.log)


def _text(axis: Choices | SweepRange, value: Any) -> str:
    """A drawn value keeps the digits that matter: a thousandth of the range, or of itself."""
    if isinstance(axis, Choices):
        return str(value)
    scale = min(axis.high - axis.low, value if axis.log else math.inf)
    return axis.text(min(max(round(value, 3 - math.floor(math.log10(scale))), axis.low), axis.high))


def _mend(path: Path) -> None:
    """Clears what a killed writer leaves: its lock, and half a line."""
    path.with_name(f"{path.name}.lock").unlink(missing_ok=True)
    if path.exists():
        with path.open("r+b") as file:
            file.truncate(file.read().rfind(b"\n") + 1)

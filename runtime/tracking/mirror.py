"""Keeps MLflow up with a run, from a thread of its own, so that simulations never wait for it."""

import time
from collections.abc import Iterator
from threading import Event, Thread

from wagopt.runtime.display.units import quantity_unit
from wagopt.runtime.result import Result, baseline_caveat, deck_caveat, failure_tally, gain
from wagopt.runtime.tracking.sharing import confirm_claim, keep_claim, send_checkpoint
from wagopt.runtime.tracking.store import Reading, Store, TrackingError
from wagopt.runtime.tracking.view import table_metrics

_INTERVAL = 5.0  # seconds between updates
_FILES_INTERVAL = 60.0  # seconds between copies of the files of a run that is under way


class Mirror:
    """Sends only what MLflow lacks, so it may be cut off anywhere and started again."""

    def __init__(self, store: Store, result: Result) -> None:
        self.latest = result  # set it only to what is safely on disk
        self.trouble: TrackingError | None = None  # of the last update
        self._store = store
        self._sent: Result | None = None
        self._logged: set[tuple[str, int]] | None = None
        self._files_due = 0.0
        self._closing = Event()
        self._thread = Thread(target=self._follow, name="mlflow", daemon=True)
        self._thread.start()

    def close(self, result: Result, patience: float | None = None) -> bool:
        """Whether MLflow has all of `result`, within `patience` seconds."""
        self.latest = result
        self._closing.set()
        self._thread.join(patience)
        if self._sent is not result:
            keep_claim(self._store, result.run_id)
        return self._sent is result

    def _follow(self) -> None:
        while True:
            closing, result = self._closing.is_set(), self.latest
            if result is not self._sent:
                try:
                    self._send(result)
                    self._sent, self.trouble = result, None
                except TrackingError as error:
                    self._logged, self.trouble = None, error  # part of it may have arrived
            if closing:
                return
            self._closing.wait(_INTERVAL)

    def _send(self, result: Result) -> None:
        store, run_id, sent = self._store, result.run_id, self._sent
        confirm_claim(store, run_id)
        if self._logged is None:
            self._logged = {(key, step) for key, step, _ in store.readings(run_id)}
        missing = [reading for reading in readings(result) if reading[:2] not in self._logged]
        store.log_readings(run_id, missing)
        self._logged.update(reading[:2] for reading in missing)
        if sent is None:
            store.remove_tag(run_id, "wag.error")  # of the failure that is being resumed
        if result.status != "running":
            store.set_tags(run_id, _outcome_tags(result))
        turn = sent is None or result.status != "running" or result.stages != sent.stages
        if turn or time.monotonic() > self._files_due:
            store.log_files(run_id, store.folder(run_id).artifacts)
            send_checkpoint(store, run_id)
            self._files_due = time.monotonic() + _FILES_INTERVAL
        if sent is None or result.status != sent.status:
            store.set_status(run_id, result.status)  # last: `finished` means that all is there


def readings(result: Result) -> Iterator[Reading]:
    """Every metric of a run. The step is the number of simulations."""
    last = None
    for iteration in result.history:
        metrics = {f"npv_{name}": value for name, value in iteration.values.statistics().items()}
        metrics["objective"] = (
            iteration.value / quantity_unit(iteration.quantity, result.units).size
        )
        metrics["stage"] = iteration.stage + 1
        metrics["simulations"] = iteration.simulations
        if iteration.values != last:
            metrics |= table_metrics(last := iteration.values, result.units)
        yield from ((key, iteration.simulations, value) for key, value in metrics.items())
    if result.status == "finished" and result.initial and result.final:
        closing = {"gain": gain(result.initial, result.final), "failures": len(result.failures)}
        if result.deck:
            closing["deck_npv_mean"] = result.deck.mean
            closing["gain_over_deck"] = result.gain_over_deck
        if result.baseline:
            closing["baseline_npv_mean"] = result.baseline.values.mean
            closing["gain_over_baseline"] = result.gain_over_baseline
        if held := result.held_out:
            closing["held_out_gain"] = gain(held.initial, held.final)
            closing["held_out_npv_mean"] = held.final.mean
        yield from ((k, result.simulations, v) for k, v in closing.items() if v is not None)


def _outcome_tags(result: Result) -> dict[str, str]:
    tags = {f"wag.stage_{n}": stage.message for n, stage in enumerate(result.stages, 1)}
    if result.status == "finished":
        tags["wag.feasible"] = str(all(stage.feasible for stage in result.stages)).lower()
    if result.failures:
        tags["wag.failures"] = (
            f"{failure_tally(result)}; logs are under failures/. "
            f"The last, on {result.failures[-1].realization}: {result.failures[-1].reason}"
        )
    if notes := " ".join(
        filter(None, [*result.notes, deck_caveat(result), baseline_caveat(result)])
    ):
        tags["wag.notes"] = notes
    if result.error:
        tags["wag.error"] = result.error
    return tags

"""One simulation on Flow or what stands in for it, in a scratch folder of its own."""

import logging
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Lock

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Case
from wagopt.runtime.extras import require_extra
from wagopt.runtime.simulate.flow.controls import follows_deck, schedule_passages
from wagopt.runtime.simulate.flow.deck import cite_sources, deck_for_run
from wagopt.runtime.simulate.flow.facilities import passed_limit
from wagopt.runtime.simulate.flow.model import case_of
from wagopt.runtime.simulate.flow.process import run_deck
from wagopt.runtime.simulate.flow.production import Results
from wagopt.runtime.simulate.flow.programs import DRAWDOWN_CHECK, find_program
from wagopt.runtime.simulate.flow.restart import (
    READING,
    RESTART_FILE,
    WRITING,
    Restart,
    inexactness,
    reading_restart,
    writing_restart,
)
from wagopt.runtime.simulate.flow.summary import Summary, final_oil_saturation, restart_file
from wagopt.runtime.simulate.protocol import Job, Production, SimulationError


class FlowSimulator:
    """Runs the user's deck, or one written for the study's reservoir."""

    def __init__(self, plan: Plan) -> None:
        self._program = find_program(plan, {passage.keyword for passage in case_of(plan, 0).model})
        require_extra("flow", "resfo", "reading Flow's results")
        if self._program.note:
            _say_once(self._program.note)
        self._plan = plan
        self._warned: set[tuple[int, int]] = set()
        self._restarts: dict[int, Restart | None] = {}
        self._preparing = [Lock() for _ in plan.realizations]

    def simulate(self, job: Job, cancel: Event) -> Production:
        # The history is kept with a controlled run's options, and without a report's vectors.
        if not self._plan.execution.restarts or job.detail or follows_deck(job.schedule):
            return self._simulate(job, cancel)[0]
        with self._preparing[job.realization]:
            if job.realization not in self._restarts:
                self._restarts[job.realization] = self._checked_restart(job.realization, cancel)
        return self._simulate(job, cancel, self._restarts[job.realization])[0]

    def _checked_restart(self, realization: int, cancel: Event) -> Restart | None:
        """A restart file loses some of what a simulator knows, so it is tried before it is used."""
        job = Job(realization, self._plan.controls.schedule(self._plan.controls.start))
        whole, restart = self._simulate(job, cancel, keep=True)
        fault: str | None = "Flow wrote no restart file"
        try:
            if restart:
                fault = inexactness(whole, self._simulate(job, cancel, restart)[0])
        except SimulationError as error:
            if cancel.is_set():
                raise
            fault = error.reason
        if fault:
            self._warn(
                realization, f"every simulation runs the history, as a restart fails: {fault}"
            )
        return None if fault else restart

    def _simulate(
        self, job: Job, cancel: Event, restart: Restart | None = None, keep: bool = False
    ) -> tuple[Production, Restart | None]:
        """From a `restart` or the deck's START. It can `keep` the state of day 0."""
        plan = self._plan
        case = case_of(plan, job.realization)
        passages = deck_for_run(case, schedule_passages(plan, case, job.schedule), job.detail)
        files, flags = case.attachments, [] if follows_deck(job.schedule) else [DRAWDOWN_CHECK]
        if keep:
            passages, flags = writing_restart(passages, case), [*flags, *WRITING]
        if restart:
            passages, flags = reading_restart(passages, case), [*flags, *READING]
            files = files | {RESTART_FILE: restart.file}
        with TemporaryDirectory(prefix="wag-flow-", ignore_cleanup_errors=True) as scratch:
            deck = Path(scratch) / "CASE.DATA"
            try:
                with deck.open("w", encoding="utf-8", newline="\n") as file:
                    file.writelines(passage.text for passage in passages)
                for name, content in files.items():
                    (deck.parent / name).write_bytes(content)
            except OSError as error:
                raise SimulationError(f"the deck could not be written: {error}") from error
            try:
                log = run_deck(self._program, deck, flags, plan.execution.time_limit, cancel)
                production, summary = self._read(deck, case, job, restart, log)
            except SimulationError as error:
                texts = (cite_sources(t, deck.name, passages) for t in (error.reason, error.log))
                raise SimulationError(*texts) from None
            state = restart_file(deck) if keep else None
        return production, Restart(state, summary) if state else None

    def _read(
        self, deck: Path, case: Case, job: Job, restart: Restart | None, log: str
    ) -> tuple[Production, Summary]:
        try:
            summary = Summary(deck, case, restart.summary if restart else None)
            results = Results(self._plan, case, summary, job.schedule)
            saturation = final_oil_saturation(deck, case.shape) if job.detail else None
            production = results.production(job.detail, saturation)
            for kind, doubt in enumerate([results.imbalance, passed_limit(self._plan, production)]):
                if doubt and (job.realization, kind) not in self._warned:
                    self._warned.add((job.realization, kind))
                    self._warn(job.realization, doubt)
            return production, summary
        except SimulationError as error:
            raise SimulationError(self._named(error.reason), log) from None
        except (OSError, ValueError, KeyError) as error:
            reason = f"{self._program.name} left no readable results: {error!r}"
            raise SimulationError(reason, log) from error

    def _warn(self, realization: int, doubt: str) -> None:
        name = self._plan.realizations[realization].name
        logging.getLogger("wagopt").warning("warning: in %s, %s", name, self._named(doubt))

    def _named(self, message: str) -> str:
        return message.replace("Flow", self._program.name, 1)


@cache
def _say_once(note: str) -> None:
    logging.getLogger("wagopt").warning(note)

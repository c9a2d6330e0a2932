"""One simulation on Flow or what stands in for it, in a scratch folder of its own."""

import logging
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Case
from wagopt.runtime.extras import require_extra
from wagopt.runtime.simulate.flow.controls import follows_deck, schedule_passages
from wagopt.runtime.simulate.flow.deck import cite_sources, deck_for_run
from wagopt.runtime.simulate.flow.facilities import passed_limit
from wagopt.runtime.simulate.flow.model import case_of
from wagopt.runtime.simulate.flow.process import run_deck
from wagopt.runtime.simulate.flow.production import Results
from wagopt.runtime.simulate.flow.programs import find_program
from wagopt.runtime.simulate.flow.summary import Summary, final_oil_saturation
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

    def simulate(self, job: Job, cancel: Event) -> Production:
        plan = self._plan
        case = case_of(plan, job.realization)
        passages = deck_for_run(case, schedule_passages(plan, case, job.schedule), job.detail)
        with TemporaryDirectory(prefix="wag-flow-", ignore_cleanup_errors=True) as scratch:
            deck = Path(scratch) / "CASE.DATA"
            try:
                with deck.open("w", encoding="utf-8", newline="\n") as file:
                    file.writelines(passage.text for passage in passages)
                for name, content in case.attachments.items():
                    (deck.parent / name).write_bytes(content)
            except OSError as error:
                raise SimulationError(f"the deck could not be written: {error}") from error
            try:
                return self._run(deck, case, job, cancel)
            except SimulationError as error:
                texts = (cite_sources(t, deck.name, passages) for t in (error.reason, error.log))
                raise SimulationError(*texts) from None

    def _run(self, deck: Path, case: Case, job: Job, cancel: Event) -> Production:
        time_limit, plain = self._plan.execution.time_limit, follows_deck(job.schedule)
        log = run_deck(self._program, deck, time_limit, cancel, check_drawdown=not plain)
        try:
            results = Results(self._plan, case, Summary(deck, case), job.schedule)
            saturation = final_oil_saturation(deck, case.shape) if job.detail else None
            production = results.production(job.detail, saturation)
            for kind, doubt in enumerate([results.imbalance, passed_limit(self._plan, production)]):
                if doubt and (job.realization, kind) not in self._warned:
                    self._warned.add((job.realization, kind))
                    name, said = self._plan.realizations[job.realization].name, self._named(doubt)
                    logging.getLogger("wagopt").warning("warning: in %s, %s", name, said)
            return production
        except SimulationError as error:
            raise SimulationError(self._named(error.reason), log) from None
        except (OSError, ValueError, KeyError) as error:
            reason = f"{self._program.name} left no readable results: {error!r}"
            raise SimulationError(reason, log) from error

    def _named(self, message: str) -> str:
        return message.replace("Flow", self._program.name, 1)


@cache
def _say_once(note: str) -> None:
    logging.getLogger("wagopt").warning(note)

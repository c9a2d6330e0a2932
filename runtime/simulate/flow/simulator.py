"""One simulation on Flow, in a scratch folder of its own."""

import logging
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
from wagopt.runtime.simulate.flow.process import find_flow, run_flow
from wagopt.runtime.simulate.flow.production import Results
from wagopt.runtime.simulate.flow.summary import Summary, final_oil_saturation
from wagopt.runtime.simulate.protocol import Job, Production, SimulationError


class FlowSimulator:
    """Runs the user's deck, or one written for the study's reservoir."""

    def __init__(self, plan: Plan) -> None:
        self._program = find_flow()
        require_extra("flow", "resfo", "reading Flow's results")
        self._plan = plan
        self._warned: set[tuple[int, int]] = set()

    def simulate(self, job: Job, cancel: Event) -> Production:
        plan = self._plan
        case = case_of(plan, job.realization)
        passages = deck_for_run(case, schedule_passages(plan, case, job.schedule), job.detail)
        with TemporaryDirectory(prefix="wag-flow-") as scratch:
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
        log = run_flow(self._program, deck, time_limit, cancel, check_drawdown=not plain)
        try:
            results = Results(self._plan, case, Summary(deck, case), job.schedule)
            saturation = final_oil_saturation(deck, case.shape) if job.detail else None
            production = results.production(saturation)
            for kind, doubt in enumerate([results.imbalance, passed_limit(self._plan, production)]):
                if doubt and (job.realization, kind) not in self._warned:
                    self._warned.add((job.realization, kind))
                    name = self._plan.realizations[job.realization].name
                    logging.getLogger("wagopt").warning("warning: in %s, %s", name, doubt)
            return production
        except SimulationError as error:
            raise SimulationError(error.reason, log) from None
        except (OSError, ValueError, KeyError) as error:
            raise SimulationError(f"Flow left no readable results: {error!r}", log) from error

"""A run's progress on standard error: a bar in a terminal, else a line now and then."""

import sys
import time
from contextlib import ExitStack
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from wagopt.cli.compiling import compiling_announced
from wagopt.cli.output import say
from wagopt.compiler.plan import Plan
from wagopt.runtime.display.units import amount
from wagopt.runtime.display.wording import duration, printable
from wagopt.runtime.result import Result
from wagopt.runtime.run.events import Advanced, BaselineSimulated, Event, Notice, Simulated

_LINE_INTERVAL = 10.0  # seconds
_BASELINE = "best constant plan"
_SAMPLE = 4  # simulations, before the pace is trusted


class RunProgress:
    """A listener, to be used in a `with` block."""

    def __init__(self, plan: Plan, label: str = "") -> None:
        self._plan = plan
        self._label = f"{printable(label)}  " if label else ""
        self._total = sum(stage.budget for stage in plan.stages)
        self._stage, self._best = "starting", ""
        self._done = 0
        self._first: tuple[float, int] | None = None  # the first simulation includes compiling
        self._last_line = -_LINE_INTERVAL
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=None),
            TextColumn("{task.fields[figures]}", markup=False),
            console=Console(stderr=True, markup=False, emoji=False, highlight=False),
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task(self._label + self._stage, total=None, figures="")
        self._live = sys.stderr.isatty()
        self._open = ExitStack()

    def __enter__(self) -> Self:
        self._open.enter_context(compiling_announced(self._plan))
        if self._live:
            self._open.enter_context(self._bar)
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def __call__(self, event: Event) -> None:
        match event:
            case Notice(message):
                say(f"warning: {message}")
            case BaselineSimulated(simulations, budget):
                self._stage, self._done, self._total = _BASELINE, simulations, budget
                self._first = self._first or (time.monotonic(), simulations)
            case Simulated(simulations):
                self._done = simulations
                self._first = self._first or (time.monotonic(), simulations)
            case Advanced(result):
                self._advance(result)
        figures = f"{self._done:,}/{self._total:,}{self._best}{self._time_left()}"
        self._bar.update(
            self._task,
            description=self._label + self._stage,
            completed=self._done,
            total=self._total,
            figures=figures,
        )
        due = time.monotonic() - self._last_line >= _LINE_INTERVAL
        if not self._live and (self._best or self._stage == _BASELINE) and due:
            self._last_line = time.monotonic()
            say(f"{self._label}{self._stage}  {figures}")

    def _advance(self, result: Result) -> None:
        stages, ended = self._plan.stages, len(result.stages)
        if self._stage == _BASELINE:  # the count starts again
            self._first = None
        self._done = result.simulations
        spent = sum(stage.simulations for stage in result.stages)
        self._total = max(self._done, spent + sum(stage.budget for stage in stages[ended:]))
        self._stage = f"stage {ended + 1}/{len(stages)}" if ended < len(stages) else "reporting"
        if result.history:
            last = result.history[-1]
            value = amount(last.value, last.quantity, result.units)
            self._best = f"  best {stages[last.stage].measure} {value}"

    def _time_left(self) -> str:
        if self._first is None or not self._first[1] + _SAMPLE <= self._done < self._total:
            return ""
        pace = (time.monotonic() - self._first[0]) / (self._done - self._first[1])
        return f"  {duration(max(1, pace * (self._total - self._done)))} left"

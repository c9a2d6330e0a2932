"""A study that starts from a deck's own controls, for `wag init --deck`."""

import csv
import io
import os
import re
from collections import defaultdict
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from wagopt.compiler.controls.rows import COLUMNS
from wagopt.compiler.deck.ensemble import DeckEnsemble, read_ensemble
from wagopt.compiler.deck.schedule.starting_controls import (
    Target,
    deck_targets,
    end_of_history,
    why_not_varied,
)
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.problems import Problems
from wagopt.compiler.spreadsheet.text import as_text
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.files.paths import absolute
from wagopt.dsl.study.kinds import WELL_GROUPS
from wagopt.dsl.syntax.tokens import NAME

_UNITS = {
    "field": {"bhp": "psi", "gas_rate": "Mscf/day", "": "STB/day"},
    "metric": {"bhp": "bar", "gas_rate": "m3/day", "": "m3/day"},
}
_PRICES = {
    "field": ("70 $/STB", "5 $/STB", "1.5 $/Mscf"),
    "metric": ("440 $/m3", "30 $/m3", "0.05 $/m3"),
}
_STEPS = 4  # where the deck's targets never change
_FORECAST = "5 years"  # after a deck that is all history
_PRESSURE_RANGE = 0.2


class FirstStudy:
    """Its text, and the controls file that it needs if the deck's targets change with time."""

    def __init__(self, deck: Path, path: Path) -> None:
        self._path, self.controls_path = absolute(path), path.with_suffix(".csv")
        written = absolute(deck)
        with suppress(ValueError):  # on another drive
            written = Path(os.path.relpath(written.resolve(), self._path.parent.resolve()))
        self._reservoir = f"reservoir {{ deck = {_string(written.as_posix(), deck)} }}"
        self._name = re.sub("[^a-z0-9]+", "_", deck.stem.lower()).strip("_")
        self._deck = deck
        ensemble = self._read(["lifetime = 1000 years"])  # which also serves a deck without steps
        timeline = ensemble.distinct_schedules[0].timeline
        self._schedule: list[str] = []
        if history := end_of_history(timeline):
            self._schedule.append(f"start = {(ensemble.header.start + timedelta(history)).date()}")
        if history == timeline.end:
            self._schedule.append(f"lifetime = {_FORECAST}")
        self._ensemble = self._read(self._schedule)
        self._wells = self._ensemble.distinct_schedules[0].wells
        self._reasons = {name: why_not_varied(well) for name, well in self._wells.items()}
        self._targets = {
            name: deck_targets(self._wells[name], self._ensemble.lifetime)
            for name, reason in self._reasons.items()
            if reason is None
        }
        self._changing = any(len(targets) > 1 for targets in self._targets.values())

    def text(self, on_flow: str | None = None) -> str:
        """`on_flow` says why the built-in simulator will not do."""
        oil, water, gas = _PRICES[self._ensemble.header.units]
        schedule = list(self._schedule)
        if not self._changing:
            days = self._ensemble.lifetime / _STEPS
            schedule.append(f"step = {days:.10g} days  # how often the controls may change")
        blocks = [
            "# `wag check` says what this changes in the deck, and `wag run` optimizes.\n"
            f"study {self._name if self._name[:1].isalpha() else 'deck'}",
            f"let budget = {100 if on_flow else 1000}  # simulations; try `--set budget=40`",
            self._reservoir,
            _block("wells", ["deck_limits = keep  # every limit of the deck still holds"]),
            _block("schedule", schedule),
            "# Each well starts from the deck's own target. The bounds are guesses: set your own.\n"
            + _block("controls", self._statements()),
            "# These prices are examples.\n"
            + _block(
                "economics",
                [
                    f"oil_price = {oil}",
                    *(f"{cost} = {water}" for cost in ("water_injection", "water_disposal")),
                    *[f"gas_injection = {gas}"] * self._ensemble.header.has_gas,
                    "discount = 10 %/year",
                ],
            ),
            _block("optimizer", ["budget = budget", "ratio = 8:1"]),
            _block("objective", ["maximize mean(npv)"]),
            _block("execution", [f"simulator = flow  # {on_flow}"] if on_flow else []),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def controls(self) -> str | None:
        if not self._changing:
            return None
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(COLUMNS)
        for name, targets in self._targets.items():
            for target in targets:
                numbers = (f"{n:.12g}" for n in (target.start_day, target.end_day, target.value))
                writer.writerow([as_text(name), target.control, *numbers, self._unit(target)])
        return text.getvalue()

    def _read(self, schedule: list[str]) -> DeckEnsemble:
        text = (
            f"{self._reservoir}\n{_block('schedule', schedule)}\neconomics {{ oil_price = 1 $/m3 }}"
        )
        study = read_study(self._path, texts={self._path: text})
        blocks = study.reservoir, study.ensemble, study.schedule, study.controls
        return read_ensemble(*blocks, study.wells, DataFiles(), Problems())

    def _unit(self, target: Target) -> str:
        units = _UNITS[self._ensemble.header.units]
        return units.get(target.control, units[""])

    def _statements(self) -> list[str]:
        wells: dict[tuple[str, str], list[str]] = defaultdict(list)
        for name, targets in self._targets.items():
            for control in dict.fromkeys(target.control for target in targets):
                own = [target for target in targets if target.control == control]
                wells[control, self._bounds(own)].append(self._well_name(name))
        lines = [
            f"vary {control} of {', '.join(names)} in {bounds}"
            for (control, bounds), names in wells.items()
        ]
        if self._changing:
            file = _string(self.controls_path.name, self._deck)
            lines.append(f"warm_start = file({file})  # the deck's targets through time")
        return lines + [
            f"# {name} follows the deck, as {reason}."
            for name, reason in self._reasons.items()
            if reason
        ]

    def _bounds(self, targets: list[Target]) -> str:
        values, unit = [target.value for target in targets], self._unit(targets[0])
        low, high = 0.0, 2 * max(values) or 1.0
        if targets[0].control == "bhp":
            low, high = (1 - _PRESSURE_RANGE) * min(values), (1 + _PRESSURE_RANGE) * max(values)
        start = next(filter(None, values), high / 2)
        return f"{low:.6g}..{high:.6g} {unit} from {start:.10g} {unit}"

    def _well_name(self, name: str) -> str:
        plain = re.fullmatch(NAME, name) and name.lower() not in (*WELL_GROUPS, "in", "x")
        return name if plain else _string(name, self._deck)


def _block(name: str, lines: list[str]) -> str:
    return f"{name} {{\n" + "".join(f"  {line}\n" for line in lines) + "}" if lines else ""


def _string(text: str, deck: Path) -> str:
    if '"' in text or not text.isprintable():
        raise StudyError.at(Place(deck), f"a study cannot hold the name {text!r}")
    return f'"{text}"'

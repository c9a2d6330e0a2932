"""Sources, overrides and a variant to a Study, or to everything that is wrong with them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.files.paths import absolute
from wagopt.dsl.reading import warnings
from wagopt.dsl.reading.assemble import assemble
from wagopt.dsl.reading.parameters import Parameters, parse_overrides
from wagopt.dsl.reading.settings import statements_of
from wagopt.dsl.reading.sources import Sources
from wagopt.dsl.reading.sweep import find_variant, points_of
from wagopt.dsl.reading.top_level import Scope, TopLevel
from wagopt.dsl.reading.values import ValueReader
from wagopt.dsl.study import BLOCKS, Study
from wagopt.dsl.study.node import SourceText
from wagopt.dsl.study.reservoir import GridFile
from wagopt.dsl.study.sweep import VARIANT
from wagopt.dsl.syntax.tree import Value
from wagopt.dsl.units import system_of

# Other variants and a sweep's values are checked ahead of their runs. Each costs a reading of the
# study, so only the first so many are: fewer, the longer the study.
_MOST_TRIED = 50
_CHARACTERS_TRIED = 1_000_000


class StudyReader:
    """One reading of a study. Unless it is a `whole_study`, blocks and files may be missing."""

    def __init__(
        self,
        sources: Sources,
        overrides: Mapping[str, str] | None = None,
        variant: str | None = None,
        whole_study: bool = True,
    ) -> None:
        self.sources = sources
        self.top_level = TopLevel.of(sources.statements)
        title = self.top_level.title
        self.top = title.head.place if title else Place(sources.path)
        self.variant = self._pick(variant)
        self.scope = self.top_level.base.under(
            self.top_level.variants.get(self.variant or "", Scope())
        )
        self.errors = sources.errors + self.top_level.errors
        self._incomplete = bool(self.errors)
        self.overrides = self._read_overrides(overrides or {})
        # The value that a miswritten `--set` was to replace may name a file that is not there.
        whole_study &= len(self.overrides) == len({name.lower() for name in overrides or {}})
        self.reader, self.nodes = self._assemble(self.scope, self.overrides, whole_study)
        self.errors += self.reader.errors
        all_is_known = whole_study and not self._incomplete
        self.warnings = [
            *(warnings.unused_parameters(sources.statements) if all_is_known else ()),
            *warnings.lost_settings(self.top_level.base),
        ]
        self._tries = min(_MOST_TRIED, _CHARACTERS_TRIED // (1 + sources.characters))
        others = (scope for name, scope in self.top_level.variants.items() if name != self.variant)
        for other in islice(others, self._tries):
            self.errors += self._assemble(self.top_level.base.under(other), {}, False)[0].errors
        if not self.errors:
            self._try_parameters()
        if not self.errors and not self.overrides:
            self._try_sweep(whole_study)

    def diagnostics(self) -> list[Diagnostic]:
        """The errors in the order of the text, then the warnings."""
        return [*self._ordered(self.errors), *self._ordered(self.warnings)]

    def study(self) -> Study:
        """The Study, unless there are errors."""
        if self.errors:
            raise StudyError(self._ordered(self.errors))
        names, values = self.reader.parameters.names, self.reader.parameters.values
        words = self.top_level.title.words if self.top_level.title else ()
        name = words[1].text if words else self.sources.path.stem
        reservoir = self.nodes["reservoir"]
        origins = {b: self.nodes[b].origins[""] for b in BLOCKS if self.scope.named(b)}
        if isinstance(reservoir.cell, GridFile):
            units = reservoir.cell.units
        else:
            units = reservoir.cell and system_of(reservoir.written("cell").split()[-1])
        return Study(
            name=name,
            title=words[2].text if len(words) > 2 else name,
            units=units,
            parameters={names[key].text: str(value) for key, value in values.items()},
            overrides={names[key].text: str(value) for key, value in self.overrides.items()},
            variant=self.variant,
            variants=tuple(self.top_level.variants),
            path=absolute(self.sources.path),
            sources=self.sources.texts,
            warnings=tuple(self._ordered(self.warnings)),
            origins=origins | {"": SourceText(self.top, name)},
            **self.nodes,
        )

    def _pick(self, variant: str | None) -> str | None:
        if variant is None:
            return None
        place = Place(Path("--variant"), length=len(variant), source=variant)
        try:
            name = find_variant(
                Value("name", variant, place, Path(), 0, 0), self.top_level.variants
            )
        except StudyError as error:
            raise StudyError([*self.sources.errors, *error.diagnostics]) from None
        return name if name in self.top_level.variants else None

    def _swept(self) -> list[tuple[str, Value]]:
        axes = {s.head.key: s for block in self.scope.named("sweep") for s in statements_of(block)}
        axes.pop(VARIANT, None)
        return [(key, point) for key, axis in axes.items() for point in points_of(axis)]

    def _read_overrides(self, overrides: Mapping[str, str]) -> dict[str, Value]:
        reader = ValueReader(Parameters(self.scope.lets), False)
        # A sweep's own value stands for its text, so that its paths start from the sweep's file.
        swept = {(key, str(point)): point for key, point in self._swept()}
        values = {}
        with reader.reporting():
            for setting in parse_overrides(overrides):
                with reader.reporting():
                    reader.parameters.require(setting.head)
                    value = setting.after("=")
                    values[setting.head.key] = swept.get((setting.head.key, str(value)), value)
        self.errors += reader.errors
        return values

    def _assemble(
        self, scope: Scope, overrides: dict[str, Value], whole_study: bool
    ) -> tuple[ValueReader, dict[str, Any]]:
        reader = ValueReader(Parameters(scope.lets), whole_study)
        reader.parameters.values |= overrides
        return reader, assemble(reader, scope, self.top_level.variants, self.top, self._incomplete)

    def _try_parameters(self) -> None:
        """Even one that no setting uses may not be defined by itself."""
        parameters = self.reader.parameters
        try:
            for value in parameters.values.values():
                parameters.fill(value)
        except StudyError as error:
            self.errors += error.diagnostics

    def _try_sweep(self, whole_study: bool) -> None:
        """A miswritten value is an error. One that is out of range fails only its own trials."""
        for key, point in self._swept()[: self._tries]:
            reader, _ = self._assemble(self.scope, {key: point}, whole_study)
            if reader.malformed:
                self.errors.append(replace(reader.malformed[0], place=point.place))
            elif reader.errors:
                message = f"trials with this value may fail: {reader.errors[0].message}"
                self.warnings.append(Diagnostic(point.place, message, None, "warning"))

    def _ordered(self, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
        def position(diagnostic: Diagnostic) -> list[tuple[int, int]]:
            place = diagnostic.place
            includes = [outer for how, outer in place.via if how == "included from"]
            return [(p.line, p.column) for p in (*reversed(includes), place)]

        ordered = sorted(dict.fromkeys(diagnostics), key=position)
        if len(ordered) > limits.ERRORS:
            last = ordered[limits.ERRORS]
            rest = f"and {len(ordered) - limits.ERRORS:,} more, from here on"
            ordered[limits.ERRORS :] = [replace(last, message=rest, help=None)]
        return ordered

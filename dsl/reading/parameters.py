"""Parameters: `let`, `--set`, and filling them in."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError, did_you_mean, listing
from wagopt.dsl.encoding import tidy
from wagopt.dsl.syntax.mistakes import UNQUOTED_PATH
from wagopt.dsl.syntax.parser import parse
from wagopt.dsl.syntax.tree import Statement, Value

_SET = Path("--set")  # stands for the command line, so its paths start at the working directory


class Parameters:
    """The value of each `let`, by its name in lower case."""

    def __init__(self, lets: Iterable[Statement]) -> None:
        self.names: dict[str, Value] = {}
        self.values: dict[str, Value] = {}
        self.broken: set[str] = set()  # their syntax errors have been reported
        self._parts_left = limits.FILLED_PARTS
        for let in lets:
            name = let.words[1]
            self.names[name.key] = name
            if let.form == "broken":
                self.broken.add(name.key)
            else:
                self.values[name.key] = let.after("=")

    def spellings(self) -> list[str]:
        return [name.text for name in self.names.values()]

    def require(self, name: Value) -> None:
        """Refuse a name that no `let` declares."""
        if name.key not in self.names:
            known = self.spellings()
            hint = f"declare it with `let {name.text} = ...`"
            if known:
                hint = did_you_mean(name.text, known) or f"it has {listing(known, 'and')}"
            raise StudyError.at(name.place, f"the study has no parameter `{name.text}`", hint)

    def fill(self, value: Value, keywords: Collection[str] = ()) -> Value:
        """Replace parameters by their values, except for `keywords` and within calls."""
        return self._fill(value, keywords, ())

    def _fill(self, value: Value, keywords: Collection[str], chain: tuple[str, ...]) -> Value:
        if value.form != "name":
            if value.form == "call" or not value.parts:
                return value
            if len(chain) > limits.NESTING:
                raise _too_deep(value)
            deeper = (*chain, "")
            return replace(value, parts=tuple(self._fill(p, keywords, deeper) for p in value.parts))
        if value.key in self.broken:
            raise StudyError([])
        if value.key in keywords or value.key not in self.values:
            return value
        if value.key in chain:
            raise StudyError.at(value.place, f"`{value.text}` is defined by itself")
        if len(chain) > limits.NESTING:
            raise _too_deep(value)
        filled = self._fill(self._moved(value), keywords, (*chain, value.key))
        if value.unit and (filled.unit or filled.form not in ("number", "list")):
            raise StudyError.at(
                value.unit.place, f"`{value.text}` is `{filled}`, so no unit can follow it"
            )
        return replace(filled, unit=value.unit or filled.unit, label=value.label)

    def _moved(self, use: Value) -> Value:
        """A parameter's value, to be reported where it is used."""
        if self._parts_left < 0:
            raise StudyError([])  # reported already
        value = self.values[use.key]
        self._parts_left -= sum(1 for _ in value.walk())
        if self._parts_left < 0:
            message = f"filling in the parameters gives over {limits.FILLED_PARTS:,} values"
            raise StudyError.at(use.place, message)
        place = replace(use.place, via=((f"`{use.text}` is set at", value.place), *use.place.via))

        def move(part: Value) -> Value:
            unit = part.unit and replace(part.unit, place=place)
            return replace(part, place=place, unit=unit)

        return value.mapped(move)


def _too_deep(value: Value) -> StudyError:
    return StudyError.at(value.place, f"parameters are nested more than {limits.NESTING} deep")


def parse_overrides(overrides: Mapping[str, str]) -> list[Statement]:
    """Each `--set name=value` as a setting."""
    errors: list[Diagnostic] = []
    settings: list[Statement] = []
    for name, text in overrides.items():
        line = tidy(f"{name}={text}")
        document = parse(line, _SET)
        # A shell takes away the quotes that the user did write.
        hint = f"""a shell needs two kinds of quotes for a path: `--set '{name}="{text}"'`"""
        errors += [
            replace(error, help=hint) if (error.help or "").startswith(UNQUOTED_PATH) else error
            for error in document.errors
        ]
        if [s.form for s in document.statements] == ["setting"]:
            settings += document.statements
        elif not document.errors:
            place = Place(_SET, length=len(line), source=line.partition("\n")[0])
            errors.append(Diagnostic(place, "`--set` takes one `name=value`"))
    if errors:
        raise StudyError(errors)
    return settings

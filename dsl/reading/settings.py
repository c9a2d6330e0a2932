"""`name = value` in blocks and calls: later blocks override earlier ones, setting by setting."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError, did_you_mean, listing
from wagopt.dsl.reading.values import ValueReader, option_for
from wagopt.dsl.spelling import meant_by
from wagopt.dsl.study import BLOCKS, describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.controls import CONTROLS
from wagopt.dsl.study.node import Node, SourceText
from wagopt.dsl.syntax.tree import Statement, Value

N = TypeVar("N", bound=Node)

# The block in which each form of statement belongs.
BLOCK_OF = {
    "well": "wells",
    "pair": "wells",
    "vary": "controls",
    "fix": "controls",
    "stage": "objective",
    "constraint": "objective",
    "axis": "sweep",
}


@dataclass
class Draft(Generic[N]):
    """A node being read. A field with an origin and no value had an error, already reported."""

    reader: ValueReader
    model: type[N]
    name: str  # in messages
    place: Place
    values: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, SourceText] = field(default_factory=dict)
    incomplete: bool = False  # something unreadable may have been meant as a missing setting

    def put(self, name: str, value: Value, kind: k.Kind, label: str | None = None) -> None:
        """Read one field."""
        self.values.pop(name, None)
        self.origins[name] = SourceText(value.place, str(value))
        with self.reader.reporting():
            self.values[name], self.origins[name] = read_value(
                self.reader, value, kind, label or name
            )

    def set(self, groups: Iterable[Iterable[tuple[Value, Value]]]) -> None:
        """Read groups of (name, value). Only the last value of each needs its files."""
        settings = self.model.settings()
        pairs = [pair for group in groups for pair in self._once_each(group)]
        final = {name.key: value for name, value in pairs}
        whole_study = self.reader.whole_study
        for name, value in pairs:
            if name.key in settings:
                self.reader.whole_study = whole_study and final[name.key] is value
                self.put(name.key, value, settings[name.key].kind)
            else:
                self.incomplete = True
                self.reader.errors.append(self._unknown(name))
        self.reader.whole_study = whole_study

    def set_from(self, owners: Iterable[Statement], block: str = "") -> None:
        """Read the settings in some statements' bodies, and refuse what is not for `block`."""
        groups = []
        for owner in owners:
            for child in owner.children:
                if child.form != "setting" and BLOCK_OF.get(child.form) != block:
                    self.incomplete = True
                    self.reader.errors += misplaced(child, self.name)
            groups.append([(s.head, s.after("=")) for s in owner.children if s.form == "setting"])
        self.set(groups)

    def require(self, names: Iterable[str]) -> None:
        """Report those of `names` that are not stated."""
        missing = [name for name in names if name not in self.origins]
        if missing and not self.incomplete:
            kind = self.model.settings()[missing[0]].kind
            message = f"{self.name} needs {listing(missing, 'and')}"
            hint = f"`{missing[0]}` takes {describe.phrase(kind)}"
            self.reader.errors.append(Diagnostic(self.place, message, hint))

    def finish(self, text: str = "", **values: Any) -> N | None:
        """The node, unless a field that it needs is missing or wrong."""
        self.require(name for name, setting in self.model.settings().items() if setting.required)
        values = self.values | values
        if any(f.is_required() and n not in values for n, f in self.model.model_fields.items()):
            return None
        return self.model(origins=self.origins | {"": SourceText(self.place, text)}, **values)

    def _once_each(self, pairs: Iterable[tuple[Value, Value]]) -> Iterator[tuple[Value, Value]]:
        seen: dict[str, Value] = {}
        for name, value in pairs:
            if name.key in seen:
                self.reader.errors.append(twice(f"`{name.key}` is set", name, seen[name.key]))
            seen[name.key] = name
            yield name, value

    def _unknown(self, name: Value) -> Diagnostic:
        settings = self.model.settings()
        hint = did_you_mean(name.key, settings)
        if not self.name.endswith("(...)`"):  # a block's setting of that name is another thing
            home = _block_hint(name.key)
            if home and hint and name.key not in CONTROLS:
                hint += f" As it is written, {home}"
            else:
                hint = home or hint or _misspelt_elsewhere(name.key)
        if not hint and settings:
            hint = f"it has {listing(settings, 'and')}"
        return Diagnostic(name.place, f"{self.name} has no setting `{name.text}`", hint)


def read_value(
    reader: ValueReader, value: Value, kind: k.Kind, name: str
) -> tuple[Any, SourceText]:
    """A setting's value, which may be a call with settings of its own. `name` is what it is for."""
    value = reader.filled(value, kind)
    if isinstance(option := option_for(value, kind), k.Call):
        result = _read_call(reader, value, option)
        text = result.written()
    elif isinstance(option, k.Scenarios):
        return _read_scenarios(reader, value, option, name)
    else:
        result, text = reader.convert(value, kind, name), str(value)
    return result, SourceText(value.place, text, tuple(part.place for part in value.parts))


def _read_scenarios(
    reader: ValueReader, call: Value, kind: k.Scenarios, name: str
) -> tuple[dict[str, Any], SourceText]:
    example = "as in `scenarios(low = 50 $/STB, high = 90 $/STB)`"
    labels: dict[str, Value] = {}
    values, texts = {}, []
    for part in call.parts:
        if not (label := part.label):
            raise StudyError.at(part.place, "each scenario needs a name", example)
        if label.key in labels:
            raise StudyError([twice(f"`{label.key}` is named", label, labels[label.key])])
        labels[label.key] = label
        values[label.key], origin = read_value(reader, part, kind.each, name)
        texts.append(f"{label.key} = {origin.text}")
    if len(values) < 2:
        raise StudyError.at(call.place, "it takes two scenarios or more", example)
    return values, SourceText(call.place, f"scenarios({', '.join(texts)})")


def _read_call(reader: ValueReader, call: Value, kind: k.Call) -> Node:
    """The node for `name(a, b = c)`."""
    draft = Draft(reader, kind.model, f"`{kind.name}(...)`", call.place)
    positional = list(kind.model.settings())[: kind.positional]
    pairs = []
    for index, part in enumerate(call.parts):
        if part.label:
            pairs.append((part.label, part))
        elif index < len(positional):
            pairs.append((Value("name", positional[index], part.place, part.file, 0, 0), part))
        else:
            named = list(kind.model.settings())[kind.positional :]
            hint = f"name it with {listing(f'{name} =' for name in named)}" if named else None
            raise StudyError.at(part.place, f"`{part}` has no meaning in {draft.name}", hint)
    draft.set([pairs])
    arguments = ", ".join(
        origin.text if name in positional else f"{name} = {origin.text}"
        for name in kind.model.settings()
        if (origin := draft.origins.get(name))
    )
    node = draft.finish(f"{kind.name}({arguments})", **dict(kind.fixed))
    if node is None:
        raise StudyError([])  # the draft has reported why
    return node


def twice(what: str, again: Value, first: Value) -> Diagnostic:
    """The error for saying one thing twice."""
    return Diagnostic(again.place, f"{what} twice", f"the first is on line {first.place.line}")


def _block_hint(setting: str) -> str | None:
    """A help line that names the block with a setting."""
    if setting in CONTROLS:
        return (
            f"a control is set in `controls`, by `vary {setting} of ...` or `fix {setting} of ...`"
        )
    blocks = [name for name, model in BLOCKS.items() if setting in model.settings()]
    return f"it belongs in {listing(blocks)}" if blocks else None


def _misspelt_elsewhere(setting: str) -> str | None:
    close = meant_by(setting, (name for model in BLOCKS.values() for name in model.settings()))
    return f"did you mean `{close}`? {str(_block_hint(close)).capitalize()}" if close else None


def misplaced(statement: Statement, where: str | None) -> list[Diagnostic]:
    """The error for a statement in the wrong block, or in none; unless it has one already."""
    if statement.form == "broken":
        return []
    hint: str | None = "it belongs outside any block"
    if statement.form in BLOCK_OF:
        hint = f"it belongs in `{BLOCK_OF[statement.form]}`"
    elif statement.form == "setting":
        hint = _block_hint(statement.head.key) or "a parameter is declared with `let`"
    head = statement.head
    position = f"in {where}" if where else "outside a block"
    return [Diagnostic(head.place, f"`{head.text}` cannot stand {position}", hint)]


def statements_of(block: Statement) -> list[Statement]:
    """A block's own statements, other than settings."""
    return [child for child in block.children if BLOCK_OF.get(child.form) == block.head.key]

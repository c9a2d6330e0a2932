"""The language reference, from the models. `python -m wagopt.dsl.writing.reference` prints it."""

import sys
from collections.abc import Iterable, Iterator

from wagopt.dsl import units
from wagopt.dsl.diagnostics import listing
from wagopt.dsl.study import BLOCKS, describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.controls import CONTROLS, Vary
from wagopt.dsl.study.node import Node
from wagopt.dsl.study.objective import MEASURE
from wagopt.dsl.study.wells import Pair

_HEADER = """# Language reference

Every block, setting and unit. [The guide](language.md) explains how they work together.
`python -m wagopt.dsl.writing.reference > docs/reference.md` writes this page from the models.
"""
_STATEMENTS = {
    "wells": (
        "producer NAME at (I, J) [layers A..B] [{ settings }]",
        "injector NAME at (I, J) [layers A..B] [{ settings }]",
        "producer|injector NAME along [(I, J, K), (I, J, K), ...] [{ settings }]",
        "injector NAME = pair(water = WELL, gas = WELL)",
    ),
    "controls": (
        "vary CONTROL of WELLS in LOW..HIGH from START [{ settings }]",
        "fix CONTROL of WELLS at VALUE",
    ),
    "objective": (
        "maximize|minimize MEASURE [{ optimizer settings }]",
        "then maximize|minimize MEASURE [keeping P%] [{ optimizer settings }]",
        "subject to MEASURE >=|<= VALUE",
    ),
    "sweep": ("NAME in [VALUE, ...]", "NAME in LOW..HIGH [log]", "variant in [NAME, ...]"),
}
_STATEMENT_KINDS: dict[str, k.Kind] = {"wells": k.Call("pair", Pair), "objective": MEASURE}


def reference() -> str:
    """The page, as Markdown."""
    shown: set[type[Node]] = set()
    parts = [part for name, model in BLOCKS.items() for part in _block(name, model, shown)]
    return "\n".join([_HEADER, *(f"{part}\n" for part in (*parts, *_units()) if part)])


def _block(name: str, model: type[Node], shown: set[type[Node]]) -> Iterator[str]:
    yield from (f"## `{name}`", describe.summary(model))
    if name in _STATEMENTS:
        yield "\n".join(["```text", *_STATEMENTS[name], "```"])
    if name == "controls":
        rows = ((f"`{c}`", _takes(amount), text) for c, (amount, text) in CONTROLS.items())
        yield _table(("Control", "Takes", "Meaning"), rows)
        yield from ("A `vary` may set for itself:", _settings(Vary), "The block's settings:")
    yield _settings(model)
    kinds = [setting.kind for setting in model.settings().values()]
    kinds += [_STATEMENT_KINDS[name]] if name in _STATEMENT_KINDS else []
    calls: dict[type[Node], dict[str, None]] = {}
    for call in (call for kind in kinds for call in describe.calls_of(kind).values()):
        positional = list(call.model.settings())[: call.positional]
        rest = ["..."] if len(call.model.settings()) > call.positional else []
        calls.setdefault(call.model, {})[f"{call.name}({', '.join(positional + rest)})"] = None
    for called, forms in calls.items():
        if called not in shown:
            yield from (f"### {listing(forms, 'and')}", describe.summary(called), _settings(called))
        shown.add(called)


def _settings(model: type[Node]) -> str:
    rows = [
        (f"`{name}`", _takes(setting.kind), describe.marked_default(setting), setting.description)
        for name, setting in model.settings().items()
    ]
    return _table(("Setting", "Takes", "Default", "Meaning"), rows) if rows else ""


def _takes(kind: k.Kind) -> str:
    match describe.options(kind):
        case [k.Amount() as amount]:
            unit = amount.dimension.usual_unit("metric") if amount.dimension else ""
            return ", ".join(filter(None, [describe.phrase(amount), describe.bounds(amount, unit)]))
        case [k.Amount() as amount, k.Off()]:
            return f"{_takes(amount)}; or `off`"
        case [k.Whole() as whole]:
            most = f" and at most {whole.at_most:,}" if whole.at_most < k.Whole.at_most else ""
            return f"{describe.phrase(whole)}, at least {whole.at_least}{most}"
    return describe.phrase(kind)


def _units() -> Iterator[str]:
    yield "## Units"
    yield (
        "Units ignore letter case. A rate or a price is one unit over another, such as "
        "`MMscf/day`, `sm3/d` or `USD/bbl`, and contractions such as `bpd`, `bwpd` and "
        "`MMscfd` stand for theirs. A year is 365 days, and a month is a twelfth of that. "
        "Semicolons below separate units of different sizes."
    )
    rows = [
        (kind.phrase, "; ".join(", ".join(f"`{n}`" for n in same) for same in units.synonyms(kind)))
        for kind in units.Dimension
        if units.synonyms(kind)
    ]
    yield _table(("Quantity", "Spellings"), rows)


def _table(headers: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([f"| {' | '.join(headers)} |", "|---" * len(headers) + "|", *lines])


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())

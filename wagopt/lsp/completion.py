"""What to offer at the cursor."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from wagopt.dsl import units
from wagopt.dsl.study import BLOCKS, describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.controls import CONTROLS
from wagopt.dsl.study.sweep import BASE, VARIANT
from wagopt.dsl.syntax.mistakes import PATTERNS
from wagopt.dsl.syntax.tree import Statement
from wagopt.lsp.context import STAGE_WORDS, Context
from wagopt.lsp.names import Names

_OPENERS = {
    "": ("study", "include", "let", "variant"),
    "variant": ("let",),
    "wells": ("producer", "injector"),
    "controls": ("vary", "fix"),
    "objective": (*STAGE_WORDS, "subject"),
}


@dataclass(frozen=True)
class Offer:
    """A word that can stand here. `kind` is the protocol's name for its icon."""

    label: str
    kind: Literal["Keyword", "Module", "Property", "EnumMember", "Function", "Unit", "Variable"]
    detail: str = ""


def offers(context: Context, names: Names, deck_wells: Iterable[str]) -> Iterator[Offer]:
    """Everything that can follow the context."""
    kind, keys = context.kind, context.keys
    if not keys:
        yield from _openers(context, names)
    if keys and context.words[-1].form == "number" and kind:
        for amount in describe.amounts_of(kind):
            spellings = units.spellings(amount.dimension) if amount.dimension else []
            yield from (Offer(unit, "Unit") for unit in spellings)
    elif kind:
        yield from _values(kind, names, deck_wells)
    elif context.owner == "sweep" and keys[:2] == [VARIANT, "in"]:
        yield Offer(BASE, "EnumMember", "the study without a variant")
        yield from _declared(names.variants)
    yield from (Offer(word, "Keyword") for word in _next_keywords(context))


def _openers(context: Context, names: Names) -> Iterator[Offer]:
    for name, setting in context.settings.items():
        if not context.call or name not in list(context.settings)[: context.call.positional]:
            yield Offer(name, "Property", setting.description)
    if context.call:
        return
    yield from (Offer(word, "Keyword", PATTERNS[word]) for word in _OPENERS.get(context.owner, ()))
    if context.owner in ("", "variant"):
        yield from (Offer(name, "Module", describe.summary(m)) for name, m in BLOCKS.items())
    elif context.owner == "sweep":
        yield Offer(VARIANT, "Keyword")
        yield from _declared(names.parameters)


def _values(kind: k.Kind, names: Names, deck_wells: Iterable[str]) -> Iterator[Offer]:
    for word in describe.words_of(kind):
        yield Offer(word, "EnumMember", CONTROLS[word][1] if word in CONTROLS else "")
    for name, call in describe.calls_of(kind).items():
        yield Offer(name, "Function", describe.summary(call.model))
    if isinstance(kind, k.WellSelection | k.WellName):
        yield from _declared(names.wells)
        yield from (
            Offer(well, "Variable") for well in deck_wells if well.lower() not in names.wells
        )
    else:
        yield from _declared(names.parameters)


def _declared(table: dict[str, Statement]) -> Iterator[Offer]:
    return (
        Offer(str(statement.words[1]), "Variable", str(statement)) for statement in table.values()
    )


def _next_keywords(context: Context) -> list[str]:
    keys = context.keys
    if not keys or context.call or context.brackets or keys[-1] in ("of", ",", "in", "..", "at"):
        return []
    match keys:
        case ["vary" | "fix", _]:
            return ["of"]
        case ["vary", _, _, _, *rest] if "from" not in rest:
            return ["from" if "in" in rest else "in"]
        case ["fix", _, _, _, *rest] if "at" not in rest:
            return ["at"]
        case ["producer" | "injector", _]:
            return ["at"]
        case ["producer" | "injector", *_, ")"]:
            return ["layers"]
        case ["subject"]:
            return ["to"]
        case ["then"]:
            return ["maximize", "minimize"]
        case ["then", _, _]:
            return ["keeping"]
    return []

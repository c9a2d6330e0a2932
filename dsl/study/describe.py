"""Kinds and values in words, for messages, hover help and the reference."""

import math
from collections.abc import Iterator
from typing import Any

from wagopt.dsl.diagnostics import joined
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, Setting
from wagopt.dsl.syntax.tree import with_unit
from wagopt.dsl.units import System, from_internal

_FIXED_PHRASES = {
    k.Whole: "a whole number",
    k.Ratio: "a ratio such as `10:1`",
    k.Day: "a date such as `2031-01-01`",
    k.Scenarios: "`scenarios(low = ..., high = ...)`",
    k.Off: "`off`",
    k.FilePath: "a path in quotes",
    k.Glob: "a glob in quotes",
    k.WellName: "a well's name",
    k.WellSelection: "`producers`, `injectors`, `all` or the names of wells",
    k.Layers: "a layer or a range of layers",
}


def options(kind: k.Kind) -> tuple[k.Kind, ...]:
    """The kinds that a kind chooses between, or else itself."""
    return kind.options if isinstance(kind, k.OneOf) else (kind,)


def words_of(kind: k.Kind) -> list[str]:
    """The keywords that are values of a kind."""
    words: list[str] = []
    for option in options(kind):
        match option:
            case k.Word():
                words += option.choices
            case k.Off():
                words.append("off")
            case k.WellSelection():
                words += k.WELL_GROUPS
    return words


def calls_of(kind: k.Kind) -> dict[str, k.Call]:
    """The calls that are values of a kind, by name."""
    return {option.name: option for option in options(kind) if isinstance(option, k.Call)}


def amounts_of(kind: k.Kind) -> Iterator[k.Amount]:
    """The amounts that a value of a kind is made of, calls aside."""
    for option in options(kind):
        match option:
            case k.Amount():
                yield option
            case k.Extent(part=inner) | k.ListOf(item=inner) | k.Steps(amount=inner):
                yield from amounts_of(inner)
            case k.Payments():
                yield option.amount


def phrase(kind: k.Kind) -> str:
    """What completes "this setting needs ..."."""
    return joined(text for option in options(kind) for text in _phrases(option))


def _phrases(kind: k.Kind) -> list[str]:
    match kind:
        case k.Amount():
            return [kind.dimension.phrase if kind.dimension else "a number"]
        case k.Word():
            return [f"`{choice}`" for choice in kind.choices]
        case k.Text():
            return [f"text such as `{kind.example}`"]
        case k.Extent():
            return [f"sizes such as `{kind.example}`"]
        case k.ListOf():
            return [f"a list `[...]` (each {phrase(kind.item)})"]
        case k.Steps():
            return [phrase(kind.amount), "a list `[..., ... from 2 years]`"]
        case k.Payments():
            return [phrase(kind.amount), "a list `[..., ... at 2 years]`"]
        case k.Call():
            return [f"`{kind.name}(...)`"]
    return [_FIXED_PHRASES[type(kind)]]


def bounds(amount: k.Amount, unit: str) -> str:
    """Such as "above 0 and at most 1"."""
    ends = {
        "at least": amount.at_least,
        "above": amount.above,
        "at most": amount.at_most,
        "below": amount.below,
    }
    shown = (
        f"{words} {quantity(end, amount, unit) if end else 0}"
        for words, end in ends.items()
        if math.isfinite(end)
    )
    return " and ".join(shown)


def quantity(value: float, amount: k.Amount, unit: str) -> str:
    """An inside value as text in `unit`."""
    if amount.dimension:
        value = from_internal(value, unit, amount.dimension)
    elif unit:
        value *= 100
    return with_unit(f"{value:.6g}", unit)


def default_text(setting: Setting, system: System) -> str:
    """A setting's default in the language's syntax, or in words within parentheses."""
    value: Any = setting.default
    if setting.unset or setting.required:
        return f"({setting.unset or 'required'})"
    if value is None:
        return "off"
    if value == ():
        return "[]"
    for amount in amounts_of(setting.kind):
        unit = amount.dimension.usual_unit(system) if amount.dimension else ""
        if unit == "days" and value < 1:
            unit = "h"
        return quantity(value[0][1] if isinstance(value, tuple) else value, amount, unit)
    return str(value)


def marked_default(setting: Setting) -> str:
    """A setting's default for a reader of Markdown, in both systems if they differ."""
    texts = [default_text(setting, "field"), default_text(setting, "metric")]
    if texts[0].startswith("("):
        return texts[0][1:-1]
    zero = texts[0].startswith("0 ")  # the same in any unit
    return " = ".join(f"`{text}`" for text in dict.fromkeys(texts[:1] if zero else texts))


def in_both_systems(value: float, amount: k.Amount) -> list[str]:
    """An inside value in its usual field and metric units; once if they are the same."""
    usual = amount.dimension.usual_units if amount.dimension else [""]
    return [quantity(value, amount, unit) for unit in usual]


def summary(model: type[Node]) -> str:
    """What a block or call is for."""
    return " ".join((model.__doc__ or "").split())

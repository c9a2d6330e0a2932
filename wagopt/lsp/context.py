"""What can stand at a point of a text that is still being typed."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from wagopt.dsl.study import BLOCKS, describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.controls import CONTROLS, Vary
from wagopt.dsl.study.node import Node, Setting
from wagopt.dsl.study.objective import MEASURE
from wagopt.dsl.study.optimizer import OptimizerBlock
from wagopt.dsl.study.wells import Pair, WellSettings
from wagopt.dsl.syntax.tokens import is_symbol, tokens
from wagopt.dsl.syntax.tree import Value

STAGE_WORDS = ("then", "maximize", "minimize")
_BODIES: dict[str, type[Node]] = {
    **BLOCKS,
    **dict.fromkeys(STAGE_WORDS, OptimizerBlock),
    "vary": Vary,
    "producer": WellSettings,
    "injector": WellSettings,
}


@dataclass
class Context:
    """The innermost braces or call, and the words of the statement or argument so far."""

    owner: str = ""  # the first word before the braces; empty at the top level
    call: k.Call | None = None
    argument: int = 0
    words: list[Value] = field(default_factory=list)
    brackets: int = 0  # open ones, other than the call's

    @property
    def keys(self) -> list[str]:
        return [word.key for word in self.words]

    @property
    def settings(self) -> dict[str, Setting]:
        """What can be set here by name."""
        model = self.call.model if self.call else _BODIES.get(self.owner)
        return model.settings() if model else {}

    @property
    def kind(self) -> k.Kind | None:
        """The kind of value that is being written, if one is."""
        keys = self.keys
        if keys[1:2] == ["="]:
            return self.settings[keys[0]].kind if keys[0] in self.settings else None
        if self.call:
            positional = list(self.settings.values())[: self.call.positional]
            return positional[self.argument].kind if self.argument < len(positional) else None
        if keys[:1] in (["vary"], ["fix"]):
            if len(keys) == 1:
                return k.Word(tuple(CONTROLS))
            if {"in", "at"} & set(keys[4:]):
                return CONTROLS[keys[1]][0] if keys[1] in CONTROLS else None
            return k.WellSelection() if keys[-1] in ("of", ",") else None
        if keys == ["subject", "to"]:
            return MEASURE
        if keys and keys[0] in STAGE_WORDS:
            if "keeping" in keys:
                return k.PERCENTAGE
            return MEASURE if keys[-1] in ("maximize", "minimize") else None
        return k.Call("pair", Pair) if keys[:1] == ["injector"] and keys[-1] == "=" else None


def context_at(text: str, offset: int) -> Context:
    """The context of what begins at `offset`."""
    stack = [Context()]
    previous = ""
    for word in tokens(text[:offset], Path()):
        here = stack[-1]
        if is_symbol(word, "{}"):
            while stack[-1].call:
                stack.pop()
            owner = stack[-1].keys[0] if stack[-1].words else previous
            stack[-1] = Context(stack[-1].owner)
            if word.text == "{":
                stack.append(Context(owner))
            elif len(stack) > 1:
                stack.pop()
        elif is_symbol(word, "(") and (call := _call_begun(here)):
            stack.append(Context(call=call))
        elif here.call and not here.brackets and is_symbol(word, ",)"):
            stack.pop()
            if word.text == ",":
                stack.append(Context(call=here.call, argument=here.argument + 1))
        elif word.form == "newline" or is_symbol(word, ";"):
            if not (here.call or here.brackets):
                previous = here.keys[0] if here.words else previous
                here.words = []
        elif word.form != "comment":
            here.brackets = max(0, here.brackets + is_symbol(word, "([") - is_symbol(word, ")]"))
            here.words.append(word)
    return stack[-1]


def word_at(text: str, offset: int) -> Value | None:
    """The word that holds `offset`, or ends at it."""
    start = text.rfind("\n", 0, offset) + 1
    line = text[start:].partition("\n")[0]
    touching = [
        word
        for word in tokens(line, Path())
        if word.start <= offset - start <= word.end and word.form != "symbol"
    ]
    if not touching:
        return None
    word = touching[-1]
    return replace(word, start=start + word.start, end=start + word.end)


def _call_begun(here: Context) -> k.Call | None:
    """The call whose name is the last word so far."""
    if not here.words:
        return None
    name = here.words[-1].key
    kind = Context(here.owner, here.call, here.argument, here.words[:-1]).kind
    known = describe.calls_of(kind) if kind else {}
    return known.get(name) or _ANY_CALL.get(name)


# Outside a setting, as in a `let`, a call is known by its name alone.
_ANY_CALL = {
    name: call
    for model in BLOCKS.values()
    for setting in model.settings().values()
    for name, call in describe.calls_of(setting.kind).items()
}

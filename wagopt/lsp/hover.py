"""Help on the word under the cursor, as Markdown."""

from wagopt.dsl import units
from wagopt.dsl.study import BLOCKS, describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.controls import CONTROLS
from wagopt.dsl.study.node import Setting
from wagopt.dsl.syntax.mistakes import PATTERNS
from wagopt.dsl.syntax.tree import Statement, Value
from wagopt.lsp.context import Context
from wagopt.lsp.names import Names


def explain(word: Value, context: Context, names: Names) -> str | None:
    """What a word means where it stands."""
    if word.form not in ("name", "unit"):
        return None
    kind = context.kind
    if not context.words:
        if word.key in context.settings:
            return _setting(word.key, context.settings[word.key])
        if word.key in BLOCKS and context.owner in ("", "variant"):
            return f"**{word.key}**: {describe.summary(BLOCKS[word.key])}"
        if word.key in PATTERNS:
            return f"```wag\n{PATTERNS[word.key]}\n```"
    if kind and context.words and context.words[-1].form == "number":
        return _unit(word, context.words[-1], kind)
    if kind and (call := describe.calls_of(kind).get(word.key)):
        arguments = (f"- `{n}`: {s.description}" for n, s in call.model.settings().items())
        return "\n".join([f"**{word.key}**: {describe.summary(call.model)}", "", *arguments])
    if kind and word.key in describe.words_of(kind):
        if word.key in CONTROLS:
            return f"**{word.key}**: {CONTROLS[word.key][1]}"
        setting = context.settings.get(context.keys[0]) if context.words else None
        return setting.description if setting else None
    statement = declaration(word, context, names)
    return f"```wag\n{statement}\n```" if statement else None


def declaration(word: Value, context: Context, names: Names) -> Statement | None:
    """The statement that declares a word, unless the word is a setting's name here."""
    if word.form not in ("name", "string") or (not context.words and word.key in context.settings):
        return None
    return names.find(word.key, isinstance(context.kind, k.WellSelection))


def _setting(name: str, setting: Setting) -> str:
    return (
        f"**{name}**: {setting.description}\n\n"
        f"Takes {describe.phrase(setting.kind)}. Default: {describe.marked_default(setting)}."
    )


def _unit(unit: Value, number: Value, kind: k.Kind) -> str | None:
    """The amount in both systems."""
    for amount in describe.amounts_of(kind):
        if amount.dimension and (size := units.size_of(unit.text, amount.dimension)):
            shown = describe.in_both_systems(float(number.text) * size, amount)
            return f"{amount.dimension.phrase.capitalize()}: {' = '.join(shown)}"
    return None

"""Syntax errors in the engineer's words."""

import re
from dataclasses import replace

from wagopt.dsl.diagnostics import Diagnostic, did_you_mean, joined, listing, quoted
from wagopt.dsl.syntax.tokens import is_symbol
from wagopt.dsl.syntax.tree import Value, spanning

# How the statement that each keyword begins is written.
PATTERNS = {
    "study": 'study name "A title"',
    "include": 'include "field.wag"',
    "let": "let sigma = 0.1",
    "variant": "variant name { ... }",
    "producer": "producer P1 at (1, 1)",
    "injector": "injector I1 at (7, 7)",
    "vary": "vary bhp of producers in 1500..3800 psi from 2650 psi",
    "fix": "fix bhp of producers at 2650 psi",
    "maximize": "maximize mean(npv)",
    "minimize": "minimize std(npv)",
    "then": "then maximize cvar(npv, 20%) keeping 99%",
    "subject": "subject to mean(co2_stored) >= 400000 tonnes",
}
UNQUOTED_PATH = "paths go in quotes"
_STRAYS = {
    "*": "sizes are written `25 x 25 x 3`, and a study does no arithmetic",
    "/": f"{UNQUOTED_PATH}, dates are written 2030-04-01, and comments start with `#`",
    "\\": UNQUOTED_PATH,
    ".": UNQUOTED_PATH,
    "-": "ranges are written `1..3`, and comments start with `#`",
    "–": "ranges are written `1..3`",
    "…": "ranges are written `1..3`",
    ">": "a floor is written `>=`, in `subject to`",
    "<": "a ceiling is written `<=`, in `subject to`",
    "€": "money is in `$`",
    "£": "money is in `$`",
}
_CONTINUATIONS = {"(", ",", "..", ":", "x", "UNIT"}  # could follow nearly any value


def unexpected(words: list[Value], index: int, expected: set[str]) -> Diagnostic:
    """The error for the word at `index`, or for a statement that stops there."""
    head = words[0]
    word = words[index] if index < len(words) else None
    if word is not None and index and (mistake := _common_mistake(words, index)):
        return mistake
    if word is not None and word.form == "open_string":
        return Diagnostic(word.place, "this text has no closing quote")
    if word is not None and word.form in ("stray", "stray_dots"):
        shown = f"`{word.text}`" if word.text.isprintable() else f"U+{ord(word.text):04X}"
        hint = _STRAYS.get("…" if word.form == "stray_dots" else word.text)
        return Diagnostic(word.place, f"{shown} has no meaning here", hint)
    if index == 0:
        return Diagnostic(head.place, f"a statement cannot begin with `{words[0]}`")
    if index == 1 and head.key not in PATTERNS and head.form == "name":
        if word is not None and word.form == "name" and (close := did_you_mean(head.key, PATTERNS)):
            return Diagnostic(head.place, f"no statement begins with `{head.text}`", close)
        return Diagnostic(
            word.place if word else head.place,
            f"expected `=` or `{{` after `{head.text}`",
            f"a setting is written `{head.text} = ...`, and a block `{head.text} {{ ... }}`",
        )
    previous = words[index - 1]
    wanted = _wanted(expected, previous)
    if word is None:
        place = previous.place
        end = replace(place, column=place.column + place.length, length=1)
        return Diagnostic(end, f"expected {wanted} after `{previous}`", _pattern(head))
    if previous.key == "to" and word.form == "number" and head.key != "subject":
        return Diagnostic(previous.place, "a range is written with `..`", "as in `1500..3800 psi`")
    hint = _hint(previous, word, expected) or _pattern(head)
    if not hint and "$END" in expected:
        hint = "put each setting on its own line, or `;` between them"
    return Diagnostic(word.place, f"expected {wanted}, but found `{word}`", hint)


def comma_in_number(words: list[Value]) -> Diagnostic | None:
    """The error for `1,500`, which could be 1500, 1.5 or two numbers."""
    openings: list[int] = []
    for index, word in enumerate(words[:-1]):
        if is_symbol(word, "(["):
            openings.append(index)
        elif is_symbol(word, ")]"):
            del openings[-1:]
        elif index and is_symbol(word, ",") and _is_tight(words, index):
            if openings and _separates(words, openings[-1], words[index + 1].text):
                continue
            return _ambiguous(words, index)
    return None


def _ambiguous(words: list[Value], comma: int) -> Diagnostic:
    last = comma + 1
    while last + 2 < len(words) and is_symbol(words[last + 1], ",") and _is_tight(words, last + 1):
        last += 2
    written = "".join(word.text for word in words[comma - 1 : last + 1])
    meanings = []
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", written):
        meanings.append(written.replace(",", ""))
    if re.fullmatch(r"[-+]?[0-9]+(\.[0-9]{3})*,[^,.]+", written):
        meanings.append(written.replace(".", "").replace(",", "."))
    return Diagnostic(
        spanning(words[comma - 1], words[last]),
        f"{quoted(written)} is ambiguous: "
        "a comma may mark thousands or decimals, or separate two values",
        f"write {listing(meanings)}" if meanings else "a list is written `[1, 2, 3]`",
    )


def _common_mistake(words: list[Value], index: int) -> Diagnostic | None:
    """The error for a habit from elsewhere, which the grammar's expectations would not explain."""
    head, previous, word = words[0], words[index - 1], words[index]
    if index == 1 and head.key in ("of", "in", "from", "at", "layers", "keeping"):
        hint = "a statement stays on one line; only lists and calls may span lines"
        return Diagnostic(head.place, f"no statement begins with `{head.text}`", hint)
    if word.key == "subject" or (head.key == "subject" and word.key in ("and", ",")):
        hint = f"give each bound its own line, such as `{PATTERNS['subject']}`"
        return Diagnostic(word.place, f"`{word.text}` cannot stand within a statement", hint)
    touching = previous.end == word.start
    if touching and previous.form == "number" and word.form in ("string", "open_string"):
        place = replace(word.place, length=1)
        return Diagnostic(place, "a quote is not a unit", "write `ft` or `in`")
    if touching and index == 2 and head.key in ("producer", "injector") and word.form != "symbol":
        return Diagnostic(previous.place, "this well's name needs quotes", 'as in `"A.1"`')
    after_well = head.key in ("vary", "fix") and words[index - 2].key in ("of", ",")
    if after_well and word.key in ("and", "*"):
        hint = "wells are `producers`, `injectors`, `all`, or names with commas between them"
        return Diagnostic(word.place, f"`{word.text}` has no meaning here", hint)
    return None


def _is_tight(words: list[Value], comma: int) -> bool:
    left, right = words[comma - 1], words[comma + 1]
    return left.form == right.form == "number" and right.start - left.end == 1


def _separates(words: list[Value], opening: int, after: str) -> bool:
    """Whether a comma between digits, in the bracket at `opening`, surely separates values."""
    if words[opening].text == "(":  # of a well's place, or else of a call
        well = opening == 2 and words[0].key in ("producer", "injector")  # with `at` left out
        return well or words[opening - 1].form != "name" or words[opening - 1].key == "at"
    if not re.fullmatch("[0-9]{3}", after):
        return True
    source = words[opening].place.source or ""
    return not after.startswith("0") and ", " not in source.partition("#")[0]


def _wanted(expected: set[str], previous: Value) -> str:
    if "NUMBER" in expected:
        return "a value"
    closing = expected & {")", "]"}
    if closing:
        return joined(f"`{symbol}`" for symbol in [",", *closing])
    phrases = {"NAME": "a name", "STRING": "text in quotes", "BODY": "`{`"}
    if "$END" in expected:
        return "the end of the line"
    skipped = _CONTINUATIONS | ({"NAME"} if "UNIT" in expected else set())
    return joined(phrases.get(name, f"`{name}`") for name in sorted(expected - skipped))


def _hint(previous: Value, word: Value, expected: set[str]) -> str | None:
    if word.text.startswith("$") and "NUMBER" in expected:
        return "the unit follows the number, as in `80 $/STB`"
    if word.form == "number" and word.text[0] == "-" and previous.end == word.start:
        return _STRAYS["–"]
    if word.form == "number" and {"NAME", "STRING"} == expected:
        return "a name that begins with a digit goes in quotes"
    if word.form == previous.form == "number":
        return "a number holds no spaces, and the values of a list have commas between them"
    if word.form == "name":
        return did_you_mean(word.text, (name for name in expected if name.islower()))
    return None


def _pattern(head: Value) -> str | None:
    return f"the form is `{PATTERNS[head.key]}`" if head.key in PATTERNS else None

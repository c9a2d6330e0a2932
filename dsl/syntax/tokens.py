"""Text to words, each with its place."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from wagopt.dsl.diagnostics import Place
from wagopt.dsl.syntax.tree import Value

NAME = r"[^\W0-9]\w*(?:-\w+)*"
_DOLLARS = r"(?i:(?:US|k|MM?)\$)"
_UNIT_WORD = rf"(?:{_DOLLARS}|[$%°]|[^\W0-9]\w*+(?:\^[0-9])?)"
_PATTERNS = {
    "space": r"[ \t]+",
    "newline": r"\n",
    "comment": r"#.*",
    "string": r""""[^"\n]*"|'[^'\n]*'|[“„”][^“”\n]*[”“]|‘[^’'\n]*[’']"""
    r"""|[“„][^"\n]*"|"[^”\n]*”""",
    "open_string": r"""["'“„”‘][^}\n]*""",  # a `}` still closes its block
    "date": r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}\b",
    "stray_dots": r"\.{3,}",
    "number": r"[-+−]?(?:[0-9]+(?:\.[0-9]+|\.(?!\.))?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    "unit": rf"{_UNIT_WORD}(?:(?:[ \t]*/[ \t]*|[ \t]+(?i:per)[ \t]+){_UNIT_WORD})+"
    rf"|{_DOLLARS}|%[ \t]*(?i:HCPV)\b|[$%°]|[^\W0-9]\w*+\^[0-9]",
    "name": NAME,
    "symbol": r"\.\.|[<>]=|[{}()\[\],;:=×≥≤]",
    "stray": r".",
}
_TOKEN = re.compile("|".join(f"(?P<{form}>{pattern})" for form, pattern in _PATTERNS.items()))
_SIGN_FIRST = re.compile(  # $70/STB is 70 $/STB
    rf"(?i:US)?\$[ \t]*(?P<number>{_PATTERNS['number']})"
    rf"(?P<per>(?:[ \t]*/[ \t]*|[ \t]+(?i:per)[ \t]+){_UNIT_WORD})"
)
_TYPESET = {"×": "x", "≥": ">=", "≤": "<="}
_TIGHT_TIMES = re.compile(r"(?P<name>[xX])(?=[0-9.])")  # in 25x25x3


def tokens(text: str, file: Path, via: tuple[tuple[str, Place], ...] = ()) -> Iterator[Value]:
    """The words of a tidy text. What belongs to no word has a form that the grammar refuses."""
    lines = text.split("\n")
    offset = line = line_start = 0
    after_number = False
    while match := (after_number and _TIGHT_TIMES.match(text, offset)) or _TOKEN.match(
        text, offset
    ):
        form, start, offset = str(match.lastgroup), match.start(), match.end()
        if form == "space":
            continue
        if price := _SIGN_FIRST.match(text, start):
            offset, after_number = price.end(), False
            place = Place(file, line + 1, start - line_start + 1, offset - start, lines[line], via)
            middle = price.end("number")
            yield _plain(Value("number", price["number"], place, file, start, middle))
            yield _plain(Value("unit", f"${price['per']}", place, file, middle, offset))
            continue
        after_number = form == "number"
        place = Place(file, line + 1, start - line_start + 1, offset - start, lines[line], via)
        yield _plain(Value(form, match.group(), place, file, start, offset))
        if form == "newline":
            line, line_start = line + 1, offset


def is_symbol(token: Value, symbols: str) -> bool:
    """Whether a token is one of some single-character symbols."""
    return token.form == "symbol" and token.text in symbols


def _plain(token: Value) -> Value:
    match token.form:
        case "string":
            return replace(token, text=token.text[1:-1])
        case "number" if "−" in token.text:
            return replace(token, text=token.text.replace("−", "-"))
        case "unit" if re.fullmatch(r"%\s*(?i:HCPV)", token.text):
            return replace(token, text="% HCPV")
        case "unit":
            return replace(token, text=re.sub(r"\s*/\s*|\s+(?i:per)\s+", "/", token.text))
        case "symbol" if token.text in _TYPESET:
            return replace(token, text=_TYPESET[token.text])
    return token

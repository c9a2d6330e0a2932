"""Text to a Document, with every syntax error in it."""

from dataclasses import replace
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedToken

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.syntax.mistakes import comma_in_number, unexpected
from wagopt.dsl.syntax.outline import Line, outline
from wagopt.dsl.syntax.tokens import is_symbol, tokens
from wagopt.dsl.syntax.tree import Body, Statement, SyntaxTree, Value, spanning


def parse(text: str, file: Path, via: tuple[tuple[str, Place], ...] = ()) -> SyntaxTree:
    """Parse tidy text. A statement with an error stays in the document, as `broken`."""
    words = list(islice(tokens(text, file, via), limits.FILE_WORDS + 1))
    if len(words) > limits.FILE_WORDS:
        message = f"this file has more than {limits.FILE_WORDS:,} words"
        return SyntaxTree(text, (), (), (Diagnostic(words[-1].place, message),))
    errors: list[Diagnostic] = []
    try:
        lines = outline([word for word in words if word.form != "comment"], errors)
    except StudyError as error:
        return SyntaxTree(text, (), (), error.diagnostics)
    statements = tuple(_statement(line, errors) for line in lines)
    comments = tuple(word for word in words if word.form == "comment")
    return SyntaxTree(text, statements, comments, tuple(errors))


@cache
def keywords() -> dict[str, str]:
    """The grammar's keywords and symbols, and the name of the terminal for each."""
    return {terminal.pattern.value: terminal.name for terminal in _grammar().terminals}


@cache
def _grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(text, start="statement", parser="lalr", lexer="basic", maybe_placeholders=False)


def _statement(line: Line, errors: list[Diagnostic]) -> Statement:
    body = None
    if line.brace:
        children = tuple(_statement(child, errors) for child in line.body)
        body = Body(children, line.brace.start, line.end)
    try:
        form, words = _parse_words(line)
    except StudyError as error:
        errors.extend(error.diagnostics)
        form, words = "broken", tuple(line.words)
    return Statement(form, words, body)


def _parse_words(line: Line) -> tuple[str, tuple[Value, ...]]:
    if len(line.words) > limits.STATEMENT_WORDS:
        message = f"this statement has more than {limits.STATEMENT_WORDS:,} words"
        raise StudyError.at(line.words[0].place, message)
    words = [*line.words, *([line.brace] if line.brace else [])]
    if line.unclosed and not any(word.form == "open_string" for word in words):
        raise StudyError.at(line.unclosed.place, f"this `{line.unclosed.text}` is never closed")
    if ambiguous := comma_in_number(words):
        raise StudyError([ambiguous])
    tree = _tree(words)
    return str(tree.data), tuple(_value(child) for child in tree.children if not _is_body(child))


def _tree(words: list[Value]) -> Tree[Any]:
    parser: Any = _grammar().parse_interactive("")
    fed: list[str] = []
    try:
        for index, word in enumerate(words):
            terminal = keywords().get(word.key) if word.form in ("name", "symbol") else None
            if word.form == "name" and terminal and not _can_be_keyword(words, index):
                terminal = None
            if terminal and terminal in parser.choices():
                word = replace(word, form="keyword")
            else:
                terminal = "BODY" if index and is_symbol(word, "{") else word.form.upper()
            token = Token(terminal, "")
            token.value = word
            parser.feed_token(token)
            fed.append(terminal)
        tree: Tree[Any] = parser.feed_eof()
    except UnexpectedToken:
        raise StudyError([unexpected(words, len(fed), _expected(tuple(fed)))]) from None
    return tree


def _can_be_keyword(words: list[Value], index: int) -> bool:
    """Not so the first word of `variant in [...]`, which names what is set."""
    following = words[1].key if index == 0 and len(words) > 1 else ""
    return following not in ("=", "in") or words[1].form == "string"


@lru_cache  # a file with many errors has few kinds of them
def _expected(fed: tuple[str, ...]) -> set[str]:
    """What may follow some tokens. They are fed again, as a refused token may undo the state."""
    parser: Any = _grammar().parse_interactive("")
    for terminal in fed:
        parser.feed_token(Token(terminal, ""))
    spelling = {terminal: text for text, terminal in keywords().items()}
    return {spelling.get(terminal, terminal) for terminal in parser.accepts()}


def _is_body(child: Tree[Any] | Token) -> bool:
    return isinstance(child, Token) and child.type == "BODY"


def _value(node: Tree[Any] | Token) -> Value:
    if isinstance(node, Token):
        word: Value = node.value
        return word
    children = [_value(child) for child in node.children]
    first, last = children[0], children[-1]
    if node.data == "named":
        return replace(last, label=first)
    whole = replace(first, place=spanning(first, last), end=last.end)
    if node.data == "with_unit":
        return replace(whole, unit=last)
    name = children.pop(0).text if node.data == "call" else ""
    parts = tuple(child for child in children if child.form != "keyword")
    return replace(whole, form=str(node.data), text=name, parts=parts, unit=None)

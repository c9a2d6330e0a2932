"""Seeded damage to keyword files, of the kinds that get past a scanner."""

import re

_KEYWORD = re.compile(r"^(?=[A-Z][A-Z0-9-]{1,7}\b(?![^\n]*/)[ \t]*$)", re.MULTILINE)
_WORD = re.compile(r"[^\s/]+")
_WORDS = ["0", "-1", "1", "2", "0.5", "99", "1e-300", "1e30", "1e300", "-1e300", "2147483648"]
_WORDS += ["1*", "7*", "999999999*1", "", "/", "X", "''", "'*'", "1 1"]


def mutated(text, chance):
    """One keyword is chosen, however long its data, and a word, a line or all of it changed."""
    blocks = _KEYWORD.split(text)
    at = chance.randrange(len(blocks))
    block, kind = blocks[at], chance.random()
    words, lines = list(_WORD.finditer(block))[1:], block.splitlines(keepends=True)
    if kind < 0.7 and words:
        word = chance.choice(words)
        new = chance.choice([*_WORDS, f"-{word[0]}", f"{word[0]}e3", chance.choice(words)[0]])
        blocks[at] = block[: word.start()] + new + block[word.end() :]
    elif kind < 0.85 and len(lines) > 1:
        line = chance.randrange(1, len(lines))
        lines[line] = chance.choice(["", lines[line] * 2, chance.choice(lines), "/\n"])
        blocks[at] = "".join(lines)
    else:
        blocks[at] = chance.choice(
            ["", block * 2, "".join(lines[:1]) + "/\n", chance.choice(blocks)]
        )
    return "".join(blocks)

"""Which name a misspelt one stands for. A name with another word in it is another name.

`gas_price` is close to `oil_price` letter by letter, and means something else.
"""

from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

_CLOSE, _SAME_WORD = 0.65, 0.75
# Words that people add to a name without changing what it means, as in `discount_rate`.
_FILLERS = {"cost", "costs", "price", "rate", "limit", "size", "count", "n", "num", "number", "of"}


def meant_by(word: str, known: Iterable[str]) -> str | None:
    by_lower, word = {name.lower(): name for name in known}, word.lower()[:100]
    words = _words(word)
    for name in get_close_matches(word, by_lower, n=5, cutoff=_CLOSE):
        if _is_misspelling(words, _words(name)):
            return by_lower[name]
    fitting = [name for name in by_lower if _says_no_more(words, _words(name))]
    return by_lower[fitting[0]] if len(fitting) == 1 else None


def _words(name: str) -> list[str]:
    return name.replace("-", "_").replace(" ", "_").split("_")


def _is_misspelling(words: list[str], name: list[str]) -> bool:
    if len(words) == len(name):
        return len(words) == 1 or all(map(_alike, words, name))
    return _likeness("".join(words), "".join(name)) >= 0.92  # a `_` too many or too few


def _says_no_more(words: list[str], name: list[str]) -> bool:
    """Whether they are the name's words in any order, with some left out or else with fillers."""
    if len(words) == len(name) == 1:
        return False
    extra = [word for word in words if not any(_alike(word, own) for own in name)]
    whole = all(any(_alike(word, own) for word in words) for own in name)
    return not extra or (whole and set(extra) <= _FILLERS)


def _alike(word: str, own: str) -> bool:
    shortened = min(len(word), len(own)) >= 3 and (own.startswith(word) or word.startswith(own))
    return shortened or sorted(word) == sorted(own) or _likeness(word, own) >= _SAME_WORD


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()

"""Seeded properties, over random layouts and random damage."""

import random
import re
from pathlib import Path

import pytest

from wagopt.dsl import read_study, setting_values
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.syntax.formatter import format_text

MORE = """
let keep = 95%
let ends = [20, 30, 50] ft
reservoir { thickness = ends; miscibility = todd_longstaff(pressure = 3000 psi) }
wells { producer "P 3" at (2, 2) layers 1..2 { min_bhp = 90 bar; diameter = 6 in } }
icvs { wells = P1, I1 }
economics { oil_price = [80 $/STB, 70 $/STB from 1 year] }
execution { executor = slurm(jobs = 2, queue = "long") }
variant foam { schedule { injection = sag(cycles = 1, strength = 10) } }
variant tail { objective { maximize mean(npv); then minimize std(npv) keeping keep } }
sweep { sigma in 0.01..1 log; variant in [base, foam]; trials = 3; score = worst(npv) }
"""
WORD = r'"[^"\n]*"|\.\.|[0-9]+\.[0-9]+|[\w$%/]+|\n|\S'
JUNK = [*"{}[](),;:=#\"'\n\\*-×“\0", "..", "x", "0", "-1", "1e400", "2031-02-30", "1,5", "off"]


def laid_out(text, chance):
    """The same words with random spaces, case, line breaks and numbered comments."""
    out, depth, comments = [], 0, iter(range(10_000))
    for word in re.findall(WORD, text):
        depth += (word in "([") - (word in ")]")
        if word == "\n" and chance.random() < 0.2:
            word = ";"
        out += [word.upper() if word in ("vary", "of", "wells", "top", "wag") else word]
        out += [chance.choice([" ", "  ", "\t"])]
        if (depth or word in "\n;{") and chance.random() < 0.15:
            out += [chance.choice(["\n", "\n\n", f"# note {next(comments)}\n"])]
    return "".join(out)


def damaged(text, chance):
    words = re.findall(WORD, text)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randrange(len(words)), chance.choice(words)
        junk = chance.choice(JUNK)
        words[at : at + 1] = chance.choice(
            [[], [other], [junk], [words[at], other], [junk, words[at]]]
        )
    return " ".join(words)


@pytest.mark.parametrize("seed", range(25))
def test_formatting_is_idempotent_and_keeps_the_study_and_its_comments(save, base, meaning, seed):
    text = laid_out(base + MORE, random.Random(seed))
    formatted = format_text(text, Path())
    assert format_text(formatted, Path()) == formatted
    assert re.findall("#.*", formatted) == re.findall("#.*", text)
    expected = meaning(read_study(save("a.wag", base + MORE), variant="foam"))
    assert meaning(read_study(save("a.wag", formatted), variant="foam")) == expected


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_study_gives_a_result_or_a_diagnostic(save, base, seed):
    chance = random.Random(seed)
    for _ in range(20):
        text = damaged(base + MORE, chance)
        try:
            assert setting_values(read_study(save("a.wag", text)))
        except StudyError as error:
            assert re.match(r"a\.wag:\d+:\d+: error: \S", str(error))
            assert all(d.place.line <= text.count("\n") + 1 for d in error.diagnostics)
        try:
            formatted = format_text(text, Path())
        except StudyError:
            continue
        assert format_text(formatted, Path()) == formatted

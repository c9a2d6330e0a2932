from pathlib import Path

import pytest

from wagopt.dsl.syntax.formatter import format_text

PROJECT = Path(__file__).parents[3]

UNTIDY = """

# Heading


STUDY  demo “Title # not a comment”
let a=1;let longer = 2 # why
Reservoir
{ # the rock
 GRID=2×2x1


   # in feet
 cell=1 x 1 x 1ft } # done
controls { Vary BHP OF P1,P2 in 1 .. 2 bar from 1.5 bar {
perturbation=1
correlation=0 days}
fix icv of all at 50 % }
economics { oil_price = [80 $ / STB, # now
  # later
  70 $/STB from 2 years]
}
icvs {
}
# the end"""

TIDY = """\
# Heading

study demo "Title # not a comment"
let a      = 1
let longer = 2  # why

reservoir {  # the rock
  grid = 2 x 2 x 1

  # in feet
  cell = 1 x 1 x 1 ft
}  # done

controls {
  vary bhp of P1, P2 in 1..2 bar from 1.5 bar { perturbation = 1; correlation = 0 days }
  fix  icv of all    at 50%
}

economics {
  oil_price = [
    80 $/STB,  # now
    # later
    70 $/STB from 2 years,
  ]
}

icvs {}

# the end
"""


def test_an_untidy_study_takes_the_canonical_layout():
    assert format_text(UNTIDY, Path()) == TIDY


def test_a_long_list_has_one_value_on_each_line_and_a_short_one_is_joined():
    assert format_text("let a = [\n1,\n2,\n]", Path()) == "let a = [1, 2]\n"
    lines = format_text(f"let a = {[1000] * 30} m", Path()).splitlines()
    assert lines == ["let a = [", *["  1000,"] * 30, "] m"]


@pytest.mark.parametrize(
    "path", sorted((PROJECT / "studies").rglob("*.wag")), ids=lambda path: path.name
)
def test_the_projects_own_studies_are_in_the_canonical_layout(path):
    text = path.read_text(encoding="utf-8")
    assert format_text(text, path) == text, "run: wag fmt studies"

"""Realistic mistakes, each made once in base.wag, with the exact error that it gives."""

import pytest

from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

COMMA = "is ambiguous: a comma may mark thousands or decimals, or separate two values"
FIX = "fix  water_rate of I1        at 2000 STB/day"
LET = "let sigma = 0.1"
CHANNELS = "channels(count = 3, seed = 7)"

# What is right, what was written instead, the error, and words from its help.
# fmt: off
MISTAKES = [
    ("porosity =", "porosty =", "9:3: `reservoir` has no setting `porosty`", "`porosity`"),
    ("economics {", "economic {", "43:1: there is no block `economic`", "`economics`"),
    ("method  ", "lifetime = 5 days; method",
     "51:3: `optimizer` has no setting `lifetime`", "it belongs in `schedule`"),
    (FIX, "water_rate = 2000 STB/day", "40:3: `controls` has no setting `water_rate`", "`fix"),
    ("max_bhp = 6000 psi", FIX, "20:3: `fix` cannot stand in `wells`", "`controls`"),
    ("method  ", "seed = 5; seed = 6; method", "51:13: `seed` is set twice", "line 51"),
    ("  top      = 9000 ft\n", "", "5:1: `reservoir` needs `top`", "a length"),
    ("80 $/STB", "80 psi", "44:21: oil_price needs a price per volume, but `80 psi` is a pressure",
     "write `80 $/STB` or `503 $/m3`"),
    ("9000 ft", "9000", "8:14: top needs a length, but `9000` has no unit", "`9000 ft` or"),
    ("6000 psi", "6000 pis", "20:18: max_bhp needs a pressure, but `pis` is not a known unit",
     "`psi`"),
    ("6000 psi", "6000 psig", "20:18: `psig` is ambiguous", "absolute"),
    ("0..20 MMscf/day", "0..20 STB/day",
     "39:38: gas_rate needs a gas rate, but `20 STB/day` is a liquid rate", "Mscf/day"),
    ("0..20 MMscf/day", "0..20 MMscf",
     "39:38: gas_rate needs a gas rate, but `20 MMscf` is a gas volume", "`20 MMscf/day`"),
    ("80 $/STB", "80 k$",
     "44:21: oil_price needs a price per volume, but `80 k$` is an amount of money", "such as"),
    ("10 %/year", "0.1", "47:21: discount needs a rate per year, but `0.1` has no unit",
     "`10 %/year`"),
    ("npv, 25%", "npv, 25", "58:27: share needs a percentage, but `25` has no unit", "`25%`"),
    ("6000 psi", "6,000 psi", f"20:13: `6,000` {COMMA}", "write `6000` or `6.000`"),
    ("= 0.2", "= 0,2", f"9:14: `0,2` {COMMA}", "write `0.2`"),
    ("[1, 2..3]", "[1,500, 3]", f"28:12: `1,500` {COMMA}", "`1500`"),
    ("= 0.2", "= 20", "9:14: porosity must be above 0 and at most 1, but is `20`", "`20%`"),
    ("80 $/STB", "$80", "44:21: expected a value, but found `$`", "unit follows the number"),
    ("80 $/STB", "80 €/STB", "44:24: `€` has no meaning here", "`$`"),
    ("80 $/STB", "[80, 70] $/STB",
     "44:26: each price must start later than the one before", "from"),
    ("10 x 8 x 3", "10 x 8",
     "6:14: grid needs sizes such as `25 x 25 x 3`, but found `10 x 8`", ""),
    ("10 x 8 x 3", "10*8*3", "6:16: `*` has no meaning here", "25 x 25 x 3"),
    ("10 x 8 x 3", "10 x 8.5 x 3", "6:19: grid needs a whole number, but found `8.5`", ""),
    ("100 x 100 x 30 ft", "100 x 100 ft", "7:14: the cells have no height", "`thickness`"),
    ("realizations = 4", "layer_factors = [1, 0.5]",
     "15:19: layer_factors has 2 values, but the grid has 3 layers", ""),
    ("(10, 8)", "(8, 10)", "23:18: P2 at (8, 10) is outside the grid of 10 x 8 cells", ""),
    ("(1, 1)", "(0, 0)", "22:19: a grid index must be at least 1, but is `0`", ""),
    ("(1, 1)", "(1, 1, 2)",
     "22:18: a well is at a column of cells such as `(7, 19)`, but found `(1, 1, 2)`", "`layers"),
    ("(1, 1)", "(1, 1) layers 2..4", "22:32: P1 reaches layer 4, but the grid has 3 layers", ""),
    ("(1, 1)", "(1, 1) { max_bhp = 5000 psi }", "22:37: `max_bhp` is not for a producer", ""),
    ("P2 at", "P1 at", "23:12: well `P1` is declared twice", "line 22"),
    ("P2 at", "2P at", "23:12: expected a name or text in quotes, but found `2`", "in quotes"),
    ("P2 at", "P2", "23:15: expected `along` or `at`, but found `(`", "`producer P1 at (1, 1)`"),
    ("[1, 2..3]", "[1..2, 2..3]", "28:18: layer 2 is in two zones", ""),
    ("[1, 2..3]", "[1, 2-3]", "28:16: expected `,` or `]`, but found `-3`", "`1..3`"),
    ("[1, 2..3]", "[1, 2..4]", "28:15: this zone reaches layer 4, but the grid has 3 layers", ""),
    ("from 3500 psi", "from 350 bar",
     "38:56: the start `350 bar` is outside the range `2500..4500 psi`", ""),
    ("2500..4500", "4500..2500", "38:35: the range `4500..2500 psi` is empty", "low end"),
    ("2500..4500", "2500 to 4500", "38:40: a range is written with `..`", ""),
    ("0..20", "0...20", "39:36: `...` has no meaning here", "`1..3`"),
    (" from 3500 psi", "", "38:49: expected `from` after `psi`", "the form is"),
    ("of I1", "of I2", "40:22: there is no well `I2`", "the wells are P1, P2, I1"),
    ("of producers", "of producer", "38:22: there is no well `producer`", "`producers`"),
    (FIX, "fix bhp of producers at 3000 psi", "40:3: `bhp of producers` is set twice", "line 38"),
    ("= sigma", "= sgima", "52:18: perturbation needs a number, but found `sgima`", "`sigma`"),
    (LET, "let sigma = -0.1", "52:18: perturbation must be above 0, but is `-0.1`", ""),
    ("1:1", "10", "53:18: ratio needs a ratio such as `10:1`, but found `10`", "`10:1`"),
    ("= gas)", "= co2)", "34:39: first needs `gas` or `water`, but found `co2`", ""),
    ("cycles = 2", "cycle = 2", "34:19: `wag(...)` has no setting `cycle`", "`cycles`"),
    ("maximize mean", "maximise mean", "57:3: no statement begins with `maximise`", "`maximize`"),
    ("npv, 25%", "npv", "58:17: `cvar(...)` needs `share`", "a percentage"),
    ("then maximize", "maximize", "58:3: a later stage begins with `then`", ""),
    ("mean(npv)", "mean(npv) keeping 99%",
     "57:30: the first stage has no stage before it to keep", ""),
    ("co2_oil", 'file("fluid.inc", units = field)', "11:19: there is no file `fluid.inc`", ""),
    (CHANNELS, "files(PERM.INC)", "16:28: `.` has no meaning here", "paths go in quotes"),
    (CHANNELS, 'files("r-*/PERM.INC")', "16:24: no file matches `r-*/PERM.INC`", "start from"),
    ("step      = 180 days", "start = 2031-31-01", "33:11: `2031-31-01` is not a date", "year"),
    ("co2_oil\n}", "co2_oil\n", "5:11: this `{` is never closed", "`}`"),
    ("1:1\n}", "1:1\n}}", "54:2: this `}` closes nothing", ""),
    ("(1, 1)", "(1, 1", "22:18: this `(` is never closed", ""),
    ('field"', "field", "1:12: this text has no closing quote", ""),
    ("top      =", "top:", "8:6: expected `=` or `{` after `top`", "`top = ...`"),
    ("720 days", "720 days step = 3 days",
     "32:24: expected the end of the line, but found `step`", "`;`"),
    (LET, f"{LET} // size", "3:17: `/` has no meaning here", "comments start with `#`"),
    (LET, f"{LET}; sweep {{ sgma in [1] }}", "3:26: the study has no parameter `sgma`", "`sigma`"),
    (LET, f"{LET}; sweep {{ sigma in 0.1..1 }}", "3:35: a sweep over a range needs `trials`", ""),
    ("9000 ft", "2.743,2 m", f"8:14: `2.743,2` {COMMA}", "write `2743.2`"),
    ("6000 psi", "41,368,500 Pa", f"20:13: `41,368,500` {COMMA}", "write `41368500`"),
    ("6000 psi", "6,000.5 psi", f"20:13: `6,000.5` {COMMA}", "write `6000.5`"),
    ("9000 ft", "-9000 ft", "8:14: top must be at least 0, but is `-9000 ft`", "downward"),
    ("= 5 $/STB", "= -5 $/STB", "45:21: water_injection must be at least 0, but is `-5 $/STB`",
     "positive amounts"),
    ("1.5 $/Mscf", "30 $/tonne",
     "46:21: gas_injection needs a price per gas volume, but `30 $/tonne` is a price per mass",
     "a tonne of CO2 is about 18.9 Mscf"),
    ("0..20 MMscf/day", "0..1 Mt/year",
     "39:40: gas_rate needs a gas rate, but `Mt/year` is not a known unit", "a tonne of CO2"),
    ("80 $/STB", "80 $", "44:21: oil_price needs a price per volume, but `80 $` is an amount of "
     "money", "write `80 $/STB` or `80 $/m3`"),
    ("80 $/STB", "80 EUR/bbl",
     "44:24: oil_price needs a price per volume, but `EUR/bbl` is not a known unit", "in `$`"),
    ("10 %/year", "1 %/month",
     "47:23: discount needs a rate per year, but `%/month` is not a known unit", "give it in"),
    ("2000 STB/day", "2000 rb/day", "40:40: `rb/day` is ambiguous", "volume factor"),
    ("6000 psi", "40000 kPag", "20:19: `kPag` is ambiguous", "add 101.3"),
    ("(1, 1)", '(1, 1) { diameter = 8.5" }', "22:41: a quote is not a unit", "`in`"),
    ("100 x 100 x 30 ft", "100' x 100' x 30'", "7:17: a quote is not a unit", "`ft`"),
    ("P2 at", "P.2 at", "23:12: this well's name needs quotes", '`"A.1"`'),
    ("P2 at (10, 8)", "P2(10,8)", "23:14: expected `along` or `at`, but found `(`", "the form is"),
    (" keeping 99% { ratio = 5:1 }", "\n    keeping 99%",
     "59:5: no statement begins with `keeping`", "stays on one line"),
    ("of producers", "of P*", "38:23: `*` has no meaning here", "`producers`"),
    ("of producers", "of P1 and P2", "38:25: `and` has no meaning here", "commas"),
    ("[1, 2..3]", "1, 2, 3", "28:11: zones needs a list `[...]` (each a layer or a range of "
     "layers), but found `1, 2, 3`", "square brackets"),
]
# fmt: on


def refusal(path):
    with pytest.raises(StudyError) as caught:
        read_study(path)
    return caught.value


@pytest.mark.parametrize(
    ("right", "wrong", "error", "help"), MISTAKES, ids=[m[2] for m in MISTAKES]
)
def test_a_mistake_gives_one_error_at_its_place(save, base, right, wrong, error, help):
    assert right in base
    (found,) = refusal(save("s.wag", base.replace(right, wrong, 1))).diagnostics
    assert f"{found.place.line}:{found.place.column}: {found.message}" == error
    assert help in (found.help or "")


def test_errors_of_syntax_and_of_meaning_come_in_one_pass_in_order(save, base):
    for right, wrong in [
        ("top      =", "top:"),
        ("porosity", "porosty"),
        ("(1, 1)", "(1, 1"),
        ("(10, 8)", "(11, 8)"),
        ("from 3500 psi", "from 9 psi"),
        ("80 $/STB", "80 psi"),
        ("1.5 $/Mscf", "1,5 $/Mscf"),
    ]:
        base = base.replace(right, wrong)
    lines = [found.place.line for found in refusal(save("s.wag", base)).diagnostics]
    assert lines == [8, 9, 22, 23, 38, 44, 46]


def test_an_error_shows_its_line_marked_and_the_chain_of_includes(save, base):
    save("parts/field.wag", base.replace("80 $/STB", "80 psi"))
    save("parts/middle.wag", '\ninclude "field.wag"')
    assert str(refusal(save("s.wag", 'include "parts/middle.wag"'))).splitlines() == [
        "parts/field.wag:44:21: error: oil_price needs a price per volume, "
        "but `80 psi` is a pressure",
        "   44 |   oil_price       = 80 psi",
        "      |                     ^^^^^^",
        "  note: included from parts/middle.wag:2:9",
        "  note: included from s.wag:1:9",
        "  help: write `80 $/STB` or `503 $/m3`",
    ]


def test_an_error_in_a_parameter_also_says_where_it_is_set(save, base):
    text = str(refusal(save("s.wag", base.replace(LET, "let sigma = 2 psi"))))
    assert text.startswith("s.wag:52:18: error:")
    assert "note: `sigma` is set at s.wag:3:13" in text


def test_a_missing_include_is_not_followed_by_errors_for_what_it_would_have_said(save):
    save("field.wag")
    (found,) = refusal(save("s.wag", 'include "feild.wag"\noptimizer { seed = 2 }')).diagnostics
    assert (found.message, found.help) == (
        "there is no file `feild.wag`",
        "did you mean `field.wag`?",
    )


def test_an_empty_file_is_told_which_blocks_it_lacks(save):
    assert [found.message for found in refusal(save("s.wag")).diagnostics] == [
        f"the study has no `{block}` block" for block in ("reservoir", "schedule", "economics")
    ]


def test_a_deck_and_a_grid_exclude_each_other(errors, save):
    save("A.DATA")
    found = errors('reservoir { deck = "A.DATA" }')
    assert "base.wag:6:14: `grid` comes from the deck, so the study cannot set it" in found
    assert "base.wag:22:12: wells come from the deck, so none can be added" in found


def test_a_deck_or_a_data_file_that_is_taken_for_a_study_gets_one_error(errors, save):
    (found,) = refusal(save("FIELD.DATA", "RUNSPEC\nDIMENS\n 5 4 3 /\n")).diagnostics
    assert found.message == "`FIELD.DATA` is not a study" and "deck =" in found.help
    save("K.INC", "PERMX\n 1 2\n 3 4 /")
    assert errors('include "K.INC"') == ["s.wag:2:9: `K.INC` is not a study"]


def test_a_workbook_is_told_to_be_saved_as_csv(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"PK\x03\x04\x14\x00\x06\x00")
    assert refusal(tmp_path / "a.xlsx").diagnostics[0].help == "save the sheet as CSV"


def test_a_path_that_lost_its_quotes_to_the_shell_is_told_how_to_keep_them(study):
    with pytest.raises(StudyError) as caught:
        study('let k = "none"\nensemble { permeability = files(k) }', overrides={"k": "K.INC"})
    (found,) = caught.value.diagnostics
    assert found.help.endswith("""`--set 'k="K.INC"'`""")


def test_a_glob_that_matches_only_folders_says_so(study, save):
    save("r1/K.INC")
    with pytest.raises(StudyError, match="it matches only folders"):
        study('ensemble { permeability = files("r*") }')

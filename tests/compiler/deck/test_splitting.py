import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from decks import DECK, ON_FLOW, before, compiled, edited, field_totals, simulated
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wagopt.compiler.deck.includes import DeckFiles
from wagopt.compiler.deck.splitting import split
from wagopt.compiler.files.data_files import DataFiles
from wagopt.dsl.diagnostics import Place, StudyError


def names(text):
    return [keyword.name for keyword in split(Path("A.DATA"), text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TITLE\nGAS\nOIL", ["TITLE", "OIL"]),
        ("INCLUDE\nPORO\n/\nOIL", ["INCLUDE", "OIL"]),
        ("RPTSOL\n RESTART\n PRESSURE /\nOIL", ["RPTSOL", "OIL"]),
        ("EQUALS\n PORO 0.2 /\n NTG 1 /\n/\nPORO 3*0.1 /", ["EQUALS", "PORO"]),
        ("MAXVALUE\n PORO 0.2 /\n NTG 1 /\n/\nPORO 3*0.1 /", ["MAXVALUE", "PORO"]),
        ("WELLDIMS\n 1 2 /\nVAPOIL  oil in the gas\nOIL", ["WELLDIMS", "VAPOIL", "OIL"]),
        ("GRID    =========\nMULTZ-  -- sealing\n 3*0 /", ["GRID", "MULTZ-"]),
        ("START\n 1\n JAN 2030 /", ["START"]),
        ("OIL\nSKIP\nGAS\nENDSKIP\nWATER", ["OIL", "WATER"]),
        ("OIL\nEND\nnotes, of any 'kind\nGAS", ["OIL", "END"]),
        ("GDORIENT\n INC\n INC INC\n DOWN\n RIGHT\n/\nOIL", ["GDORIENT", "OIL"]),
        ("EQLOPTS\n THPRES\n/\nTHPRES\n 1 2 /\n/", ["EQLOPTS", "THPRES"]),
        ("PINCH\n 0.1\n GAP\n/\nOIL", ["PINCH", "OIL"]),
        ("WLIST\n '*L' NEW\n P1\n P2 /\n/\nOIL", ["WLIST", "OIL"]),
        ("WELSPECS\n P1\n G 1 1 1*\n OIL\n /\n P2\n G /\n/\nGAS", ["WELSPECS", "GAS"]),
        ("UDQ\n DEFINE\n FUX\n FOPR / 2 /\n UNITS\n FUX M /\n/\nOIL", ["UDQ", "OIL"]),
        ("ACTIONX\n A /\n FPR\n > 1 /\n/\nENDACTION\nOIL", ["ACTIONX", "ENDACTIO", "OIL"]),
        ("GUIDERATE\n 0 OIL /", ["GUIDERAT"]),
        ("WELOPEN\n P1 SHUT /\nTSTEP\n 1 /", ["WELOPEN", "TSTEP"]),
        (
            "SUMMARY\nFOPT\nWBHP\n P1\n P2\n/\nCOPR\n P1\n/\n/\nGOPR\n G\n/\nALL\nSCHEDULE",
            ["SUMMARY", "FOPT", "WBHP", "COPR", "GOPR", "ALL", "SCHEDULE"],
        ),
    ],
)
def test_keywords_are_told_from_words_in_their_data(text, expected):
    assert names(text) == expected


def test_the_shared_decks_split_as_opms_parser_splits_them(tmp_path, shared_cases):
    opm = pytest.importorskip("opm.io")
    lenient = opm.ParseContext([("PARSE_RANDOM_SLASH", opm.action.ignore)])
    decks = [
        path
        for path in shared_cases.rglob("*.DATA")
        if re.search(r"(?m)^RUNSPEC", path.read_text(errors="replace"))
        and "spe5" not in path.parts  # compositional, with keywords that it does not know
    ]
    assert len(decks) > 30
    for path in decks:
        folder = next(path.parent.glob("realizations/*"), None)
        deck = DeckFiles(path, Place(path), DataFiles()).assemble(folder)
        ours = [keyword.name for section in deck.sections.values() for keyword in section]
        if folder:
            for source in (path.parent, folder):
                shutil.copytree(source, tmp_path, dirs_exist_ok=True)
            path = tmp_path / path.name
        theirs = [keyword.name for keyword in opm.Parser().parse(str(path), lenient)]
        assert ours == theirs[theirs.index("RUNSPEC") :], path


SAVED_AS = {
    "utf-16": lambda text: text.encode("utf-16"),
    "marked, with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "Windows-1252": lambda text: f"-- Grünau, m³\n{text}".encode("cp1252"),
    "tabs and hard spaces": lambda text: text.replace("  ", "\t").replace(" /", "\u00a0/"),
    "curly quotes": lambda text: re.sub("'(.*?)'", r"‘\1’", text),
    "double quotes": lambda text: text.replace("'", '"'),
    "lower case": str.lower,
    "no quotes": lambda text: text.replace("'", ""),
    "D exponents": lambda text: text.replace("E-6", "D-6"),
    "text after slashes": lambda text: text.replace(" /\n", " / as measured\n"),
    "data beside keywords": lambda text: re.sub(r"\b(DIMENS|PORO|START|TSTEP)\n", r"\1", text),
    "banners": lambda text: re.sub(r"(?m)^(GRID|PROPS|SCHEDULE)$", r"\1   =======", text),
    "export headers": lambda text: edited(
        ("PORO\n", "NOECHO\nPORO   -- Generated : Petrel\n-- Property name : it's a/b\n"),
        before("PERMX", "ECHO\n/"),
        deck=text,
    ),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_deck_reads_the_same_however_it_was_saved(tmp_path, way):
    clean, other = (
        compiled(tmp_path, deck).realizations[0].reservoir for deck in (DECK, SAVED_AS[way](DECK))
    )
    for part in ("pore_volume", "transmissibility", "well_index"):
        np.testing.assert_array_equal(getattr(other, part), getattr(clean, part))
    np.testing.assert_array_equal(other.initial.pressure, clean.initial.pressure)


@pytest.fixture(scope="module")
def clean_totals(flow, tmp_path_factory):
    return field_totals(simulated(compiled(tmp_path_factory.mktemp("clean"), DECK, ON_FLOW)))


@pytest.mark.parametrize("way", SAVED_AS)
def test_flow_is_given_a_deck_that_it_reads_however_the_user_saved_it(tmp_path, clean_totals, way):
    plan = compiled(tmp_path, SAVED_AS[way](DECK), ON_FLOW)
    np.testing.assert_allclose(field_totals(simulated(plan)), clean_totals, rtol=1e-6)


WORDS = re.split(r"(\s+)", DECK)
MISTAKES = [
    "",
    "/",
    "1*",
    "0",
    "-1",
    "1e99",
    "9999999999*1",
    "'",
    "x",
    "\n",
    "END",
    "INCLUDE",
    "nan",
]


@settings(
    derandomize=True,
    max_examples=150,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.sampled_from(range(0, len(WORDS), 2)),
    st.sampled_from(MISTAKES),
    st.sampled_from(["", ON_FLOW]),
)
def test_a_damaged_deck_gives_a_plan_or_a_diagnostic(tmp_path, at, slip, more):
    try:
        plan = compiled(tmp_path, "".join([*WORDS[:at], slip, *WORDS[at + 1 :]]), more)
    except StudyError as error:
        assert re.match(r".+:\d+:\d+: error: ", str(error))
    else:
        assert plan.wells

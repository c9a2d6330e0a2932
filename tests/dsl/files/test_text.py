"""Studies as people save and type them."""

import codecs
import re

import pytest

from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.files.text import read_text

TEXT = "# Müller’s 5 m³\nlet a = 1\n"
SAVED = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16 without a mark": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "non-breaking spaces": TEXT.replace(" ", "\xa0").encode("cp1252"),
    "ctrl-z": TEXT.encode() + b"\x1a",
}
TYPED = {
    "tabs": lambda text: re.sub(' +(?![^"\n]*"\n)', "\t", text),
    "multiplication signs": lambda text: text.replace(" x ", "×"),
    "tight sizes": lambda text: text.replace(" x ", "x").replace("30 ft", "30ft"),
    "tight everything": lambda text: re.sub(r" *([={}]|,) *", r"\1", text),
    "curly quotes": lambda text: text.replace('"A', "“A").replace('d"', "d”"),
    "single quotes": lambda text: text.replace('"', "'"),
    "upper case": lambda text: text[:26] + text[26:].upper(),
    "one line": lambda text: text.replace("\n", ";"),
    "braces on their own lines": lambda text: text.replace(" {", "\n{"),
    "lists over several lines": lambda text: text.replace(", ", ", # and\n"),
    "spaced units": lambda text: text.replace("/", " / ").replace("..", " .. "),
    "other spellings": lambda text: (
        text.replace("psi", "psia")
        .replace("STB/day", "bbl/d")
        .replace("MMscf/day", "MMscfd")
        .replace("$/STB", "USD per stb")
        .replace("%/year", "%/yr")
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, how):
    (tmp_path / "f").write_bytes(SAVED[how])
    assert read_text(tmp_path / "f") == TEXT


@pytest.mark.parametrize("how", TYPED)
def test_a_study_reads_the_same_however_it_was_typed(save, base, meaning, how):
    typed = TYPED[how](base)
    assert typed != base
    assert meaning(read_study(save("a.wag", typed))) == meaning(read_study(save("b.wag", base)))


def test_what_is_no_text_file_is_refused_where_it_is_named(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(b"PK\x03\x04\x14\x00\x06\x00" + bytes(range(1, 200)))
    named_at = Place(tmp_path / "s.wag", 3, 7)
    for name, cause in [("book.xlsx", "not a text file"), ("", "a folder"), ("x", "no file")]:
        with pytest.raises(StudyError, match=f"s.wag:3:7: error: .*{cause}"):
            read_text(tmp_path / name, named_at)


def test_an_error_far_along_a_data_files_line_shows_that_stretch(tmp_path):
    (tmp_path / "K.INC").write_text("PERMX\n" + "100 " * 500 + "NaN " + "100 " * 500)
    _, line, marks = str(Diagnostic(Place(tmp_path / "K.INC", 2, 2001, 3), "bad")).splitlines()
    assert len(line) < 140
    assert line[marks.index("^") :][: marks.count("^")] == "NaN"

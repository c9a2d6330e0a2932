"""The docs and the editors' grammar keep up with the language."""

import json
import re
from pathlib import Path

import pytest

from wagopt.dsl.reading.sources import Sources
from wagopt.dsl.reading.study import StudyReader
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.study.controls import CONTROLS
from wagopt.dsl.syntax.parser import keywords
from wagopt.dsl.writing.reference import reference

PROJECT = Path(__file__).parents[3]
FENCE = re.compile(r"^ *```wag\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
EXAMPLES = {
    f"{page.name}:{text.count(chr(10), 0, fence.start()) + 1}": fence[1]
    for page in sorted([*PROJECT.glob("*.md"), *PROJECT.glob("docs/**/*.md")])
    for text in [page.read_text(encoding="utf-8")]
    for fence in FENCE.finditer(text)
}


def test_the_reference_is_current():
    stored = (PROJECT / "docs/reference.md").read_text(encoding="utf-8")
    assert stored == reference(), "run: python -m wagopt.dsl.writing.reference > docs/reference.md"


@pytest.mark.parametrize("where", EXAMPLES)
def test_an_example_in_the_docs_is_right(save, where):
    """One with a `study` line and no include is whole. Empty files stand in for its data."""
    text = EXAMPLES[where]
    for name in re.findall(r'(?:include|deck *=|files?\() *"([^"]+)"', text):
        save(f"a/b/{name.replace('*', '1')}")
    for name in re.findall(r'folders\("([^"]+)"', text):
        save(f"a/b/{name.replace('*', '1')}/file")
    whole = bool(re.search("^study ", text, re.MULTILINE)) and 'include "' not in text
    reading = StudyReader(Sources.read(save("a/b/example.wag", text)), whole_study=whole)
    assert not reading.errors, "\n".join(map(str, reading.errors))


def test_the_textmate_grammar_knows_every_keyword_block_and_control():
    path = PROJECT / "editors/vscode/syntaxes/wag.tmLanguage.json"
    patterns = json.loads(path.read_text(encoding="utf-8"))["patterns"]

    def scope(text):
        return next(rule.get("name") for rule in patterns if re.match(rule["match"], text))

    words = [word for word in keywords() if word.isalpha() and word != "x"]
    assert {scope(word) for word in words} == {"keyword.control.wag"}
    assert {scope(f"{block} {{") for block in BLOCKS} == {"entity.name.type.block.wag"}
    assert {scope(control) for control in CONTROLS} == {"support.type.control.wag"}

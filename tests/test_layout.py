"""Rules of the source tree that keep it easy to find one's way in."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("dsl", "compiler", "runtime", "wagopt")


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_has_at_most_six_loose_modules(layer):
    loose = [path.name for path in (ROOT / layer).glob("*.py") if path.name != "__init__.py"]
    assert 0 < len(loose) <= 6, loose


def test_no_two_public_classes_share_a_name():
    defined_in = defaultdict(set)
    for layer in LAYERS:
        # In a checkout, wagopt/ holds links to the other layers.
        for path in {path.resolve() for path in (ROOT / layer).rglob("*.py")}:
            for node in ast.parse(path.read_text(encoding="utf-8")).body:
                if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                    defined_in[node.name].add(path)
    assert {"Study", "Plan", "Result"} <= defined_in.keys()
    assert not {name: paths for name, paths in defined_in.items() if len(paths) > 1}


def test_the_architecture_page_names_only_files_and_tables_that_exist():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(rf"`((?:{'|'.join(LAYERS)}|tests)/[\w/.]*)`", page)
    assert paths and not [path for path in paths if not (ROOT / path).exists()]
    names = re.findall(r"`(\w+)`\s+in\s+`([\w/]+\.py)`", page)
    assert names and not [(n, path) for n, path in names if n not in (ROOT / path).read_text()]

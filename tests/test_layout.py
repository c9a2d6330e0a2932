"""Rules of the source tree that keep it easy to find one's way in."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("dsl", "compiler", "runtime", "wagopt")


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_has_at_most_six_loose_modules(layer):
    loose = [path.name for path in (ROOT / layer).glob("*.py") if path.name != "__init__.py"]
    assert 0 < len(loose) <= 6, loose

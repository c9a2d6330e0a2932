from pathlib import Path

import pytest

from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError


@pytest.fixture(scope="session")
def base():
    """The text of a small study that uses no data file."""
    return Path(__file__).with_name("base.wag").read_text(encoding="utf-8")


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Writes a file under the working directory."""
    monkeypatch.chdir(tmp_path)

    def write(name, text=""):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def study(save, base):
    """Reads `s.wag`: an include of the base study on line 1, and some text from line 2."""
    save("base.wag", base)
    return lambda text="", **how: read_study(save("s.wag", f'include "base.wag"\n{text}'), **how)


@pytest.fixture
def errors(study):
    """Like `study`, for one that is refused: each error as `file:line:column: message`."""

    def refused(text="", **how):
        with pytest.raises(StudyError) as caught:
            study(text, **how)
        return [f"{d.place}: {d.message}" for d in caught.value.diagnostics]

    return refused


@pytest.fixture(scope="session")
def meaning():
    """A study without its places and spellings."""
    return lambda study: study.model_dump(
        exclude={"parameters", "overrides", "variant", "variants"}
    )

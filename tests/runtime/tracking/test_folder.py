"""Windows' refusal to replace an open file, imitated. `tests/platforms/` has the real one."""

from pathlib import Path

import pytest
from mishaps import essence

import wagopt
from wagopt.runtime.tracking.folder import RunFolder


@pytest.fixture
def open_in_excel(monkeypatch):
    held = set()

    def refusing(method):
        def call(path, *arguments, **options):
            if held & {path, *arguments}:
                raise PermissionError(13, "Access is denied")
            return method(path, *arguments, **options)

        return call

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    return held


def test_a_run_goes_on_while_its_controls_are_open(
    tiny_study, short_iterations, no_reports, store, open_in_excel, caplog
):
    unbroken = wagopt.run(tiny_study)

    def progress(result):
        open_in_excel.add(store.folder(result.run_id).artifacts / "controls.csv")

    result = wagopt.run(tiny_study, progress=progress)
    (shown,) = open_in_excel
    assert essence(result) == essence(unbroken)
    assert shown.read_text() != unbroken.controls.read_text()
    assert caplog.text.count("is open in another program") == 1
    open_in_excel.clear()
    assert wagopt.resume(result.run_id).controls == shown
    assert shown.read_text() == unbroken.controls.read_text()


def test_the_latest_is_found_whichever_copies_are_open(tmp_path, open_in_excel):
    folder = RunFolder(tmp_path)
    for number, release in enumerate([False, False, True, False, True, True] * 3):
        folder.write_artifact("trials.csv", str(number))
        assert folder.latest("trials.csv").read_text() == str(number)
        if release:
            open_in_excel.clear()
        if number % 6 < 5:
            open_in_excel.add(folder.latest("trials.csv"))
    folder.write_artifact("trials.csv", "last")
    assert list(tmp_path.rglob("*.csv")) == [folder.artifacts / "trials.csv"]

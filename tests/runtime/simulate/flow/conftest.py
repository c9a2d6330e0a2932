import sys
import tempfile

import pytest


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Where temporary folders go, with a name that a shell would stumble over."""
    folder = tmp_path / 'it\'s a "scratch" $dir'
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a Python program in Flow's place. It leaves its process id in the file returned."""

    def install(body):
        program, pid = tmp_path / "a 'mock' flow", tmp_path / "pid"
        program.write_text(
            f"#!{sys.executable}\nimport os, re, sys, time\nfrom pathlib import Path\n"
            f"Path({str(pid)!r}).write_text(str(os.getpid()))\ndeck = Path(sys.argv[1])\n{body}\n"
        )
        program.chmod(0o755)
        monkeypatch.setenv("WAG_FLOW", str(program))
        return pid

    return install

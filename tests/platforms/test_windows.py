"""The installed `wag` on Windows. It needs nothing else of the tests, and `wine.sh` runs it."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryFile

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or wine.sh")
psutil = pytest.importorskip("psutil")

TINY = (Path(__file__).parents[1] / "tiny.wag").read_text() + "optimizer { ratio = 1:1 }\n"
CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""
DEAF_CHILD = """
import subprocess, sys, time
from wagopt.runtime.execute.dask_clusters import _deaf_to_ctrl_c
with _deaf_to_ctrl_c():
    waiting = "import time; open('child', 'w'); time.sleep(60)"
    child = subprocess.Popen([sys.executable, "-c", waiting])
try:
    open("parent", "w")
    time.sleep(50)
except KeyboardInterrupt:
    time.sleep(2)
    alive = child.poll() is None
    child.kill()
    sys.exit(7 if alive else 1)
"""
# As a simulator's launcher does, it leaves the work to a child.
HANGING = """
import os, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
with open(sys.argv[1], "w") as file:
    file.write(f"{os.getpid()} {child.pid}")
child.wait()
"""


@pytest.fixture(scope="module", autouse=True)
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        (path := tmp_path_factory.mktemp("work") / "Felt Øst 50%").mkdir()
        (path / "tiny.wag").write_text(TINY)
        patch.chdir(path)
        yield path


def start(*arguments):
    """In a console of its own."""
    program = shutil.which("wag", path=Path(sys.prefix) / "Scripts")
    out, err = (TemporaryFile("w+", errors="replace") for _ in range(2))  # noqa: SIM115
    streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": err}
    process = subprocess.Popen(
        [program, *arguments], creationflags=subprocess.CREATE_NO_WINDOW, **streams
    )
    process.files = out, err  # Wine's own services would inherit pipes, and hold them open
    return process


def finish(process, status=0):
    process.wait(timeout=1200)
    with process.files[0] as out, process.files[1] as err:
        out.seek(0), err.seek(0)
        said = out.read(), err.read()
    assert process.returncode == status and "Traceback" not in said[1], said
    return said


def wag(*arguments):
    return json.loads(finish(start(*arguments, "--json"))[0])


def press_ctrl_c(process):
    subprocess.run([sys.executable, "-c", CTRL_C, str(process.pid)], check=True)


def while_running(process, condition):
    while not (found := condition()):
        assert process.poll() is None, finish(process)
        time.sleep(0.02)
    return found


def start_long_run():
    """Gives the process and its controls file, as soon as there is one."""
    pattern = "mlruns/runs/*/artifacts/controls.csv"
    earlier = set(Path().glob(pattern))
    process = start("run", "tiny.wag", "--set", "budget=600", "--workers", "1", "--json")
    return process, while_running(process, lambda: set(Path().glob(pattern)) - earlier).pop()


@pytest.fixture(scope="module")
def unbroken():
    return wag("run", "tiny.wag", "--set", "budget=600", "--workers", "1")


def test_init_check_run_and_report():
    assert '"new field\\study.wag"' in finish(start("init", "new field"))[0]
    finish(start("check", "new field\\study.wag"))
    finish(start("fmt", "--check", "new field"))
    run = wag("run", "new field\\study.wag", "--set", "budget=60")
    assert run["stages"][-1]["mean"] > run["initial"]["mean"]
    finish(start("report", run["run_id"], "--output", "report.html"))
    assert b"<img" in Path("report.html").read_bytes()


def test_a_run_resumes_after_ctrl_c(unbroken):
    process, _ = start_long_run()
    press_ctrl_c(process)
    assert "wag resume" in finish(process, 130)[1]
    assert wag("resume")["stages"] == unbroken["stages"]


def test_a_run_goes_on_while_its_controls_are_open(unbroken):
    process, controls = start_long_run()
    with controls.open():  # which stops its being replaced, as Excel does
        out, err = finish(process)
    assert "is open in another program" in err
    best = Path(unbroken["controls"]).read_text()
    assert Path(json.loads(out)["controls"]).read_text() == best != controls.read_text()
    wag("resume", json.loads(out)["run_id"])
    assert controls.read_text() == best


def test_a_sweep():
    Path("sweep.wag").write_text(
        'include "tiny.wag"\nsweep { price in [40 $/STB, 80 $/STB]; score = mean(npv) }'
    )
    cheap, dear = wag("sweep", "sweep.wag")["trials"]
    assert cheap["state"] == dear["state"] == "finished" and cheap["score"] < dear["score"]


@pytest.mark.parametrize("ending", ["Ctrl-C", "killed"])
def test_no_simulator_outlives_the_command(tmp_path, monkeypatch, ending):
    (script := tmp_path / "our simulator.py").write_text(HANGING)
    (launcher := tmp_path / "run it.bat").write_text(f'@"{sys.executable}" "{script}" %*')
    pids = tmp_path / "pids"
    monkeypatch.setenv("WAG_SIMULATOR", f'"{launcher}" "{pids}" {{deck}}')
    process = start("simulate", "tiny.wag", "--simulator", "flow", "--workers", "1")
    started = while_running(process, lambda: pids.exists() and pids.read_text().split())
    if ending == "killed":
        os.kill(process.pid, 9)
    else:
        press_ctrl_c(process)
    finish(process, 9 if ending == "killed" else 130)
    time.sleep(1)
    assert not set(map(int, started)) & set(psutil.pids())


def test_a_dask_worker_would_not_hear_ctrl_c():
    flags = subprocess.CREATE_NO_WINDOW
    process = subprocess.Popen([sys.executable, "-c", DEAF_CHILD], creationflags=flags)
    while_running(process, lambda: Path("child").exists() and Path("parent").exists())
    press_ctrl_c(process)
    assert process.wait(60) == 7


@pytest.mark.skipif("WINEPREFIX" in os.environ, reason="Dask waits for Windows' coarse clock tick")
def test_dask_gives_the_values_of_threads():
    Path("dask.wag").write_text('include "tiny.wag"\nexecution { executor = dask }')
    assert wag("simulate", "dask.wag", "--workers", "1") == wag("simulate", "tiny.wag")

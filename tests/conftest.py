"""Fixtures that tests in every folder use."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

TESTS = Path(__file__).parent


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True, scope="session")
def _no_settings_of_the_developers():
    for name in ("MLFLOW_TRACKING_URI", "WAG_SIMULATOR"):
        os.environ.pop(name, None)


@pytest.fixture(scope="session")
def shared_cases():
    """The public benchmarks, which have licences of their own and are not in the project."""
    folder = TESTS.parent.parent / "shared" / "cases"
    if not folder.is_dir():
        pytest.skip("the Egg and SPE data are not in ../shared/cases")
    return folder


def _program(name, package):
    path = shutil.which(name)
    if path is None:
        pytest.skip(f"{name} is not installed (apt-get install {package})")
    return path


@pytest.fixture(scope="session")
def flow():
    return _program("flow", "libopm-simulators-bin")


@pytest.fixture(scope="session")
def chromium():
    return _program("chromium", "chromium")


@pytest.fixture(scope="session")
def template_store(tmp_path_factory):
    """An empty database. Making one takes seconds, and copying it nothing."""
    from wagopt.runtime.tracking.store import Store

    database = tmp_path_factory.mktemp("template") / "mlflow.db"
    Store(f"sqlite:///{database}")
    return database


@pytest.fixture
def project(tmp_path, template_store, monkeypatch):
    """The working directory, with an empty store."""
    folder = tmp_path / "project"
    (folder / "mlruns").mkdir(parents=True)
    shutil.copy(template_store, folder / "mlruns")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def store(project):
    from wagopt.runtime.tracking.store import Store

    return Store()


@pytest.fixture
def tiny_study(project):
    """A copy that may be edited. It has `let`s and variants, and simulates in milliseconds."""
    return Path(shutil.copy(TESTS / "tiny.wag", project))


@pytest.fixture
def short_iterations(tiny_study):
    """Several of them fit the tiny study's budget."""
    tiny_study.write_text(tiny_study.read_text() + "optimizer { ratio = 1:1 }\n")


@pytest.fixture
def no_reports(monkeypatch):
    """Drawing a report takes longer than a tiny run."""
    monkeypatch.setattr("wagopt.runtime.run.attempt.write_artifacts", lambda *_: None)


@pytest.fixture
def wag(capsys):
    """Runs the command in this process."""
    from wagopt.cli import invoke

    def run(*arguments):
        capsys.readouterr()
        status = invoke([str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return run


@pytest.fixture
def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def mlflow_ui(project, free_port):
    """The address of `wag ui`, serving the project's store."""
    command = [sys.executable, "-m", "wagopt", "ui", "--port", str(free_port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout.readline().startswith(f"http://127.0.0.1:{free_port}/")
            yield f"http://127.0.0.1:{free_port}"
        finally:
            server.terminate()


@pytest.fixture
def page(chromium):
    """A page of headless Chromium that can reach only this machine."""
    from playwright.sync_api import sync_playwright

    flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags += ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        opened = browser.new_page(viewport={"width": 1400, "height": 1000})
        opened.set_default_timeout(90_000)
        yield opened
        browser.close()

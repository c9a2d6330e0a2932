import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from mishaps import essence

import wagopt
from wagopt.runtime.tracking.location import MLFLOW_DEFAULTS
from wagopt.runtime.tracking.store import Store

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


@contextmanager
def tracking_server(folder, port):
    """A real one, which keeps the artifacts too. Gives a function that kills it."""
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--port", str(port)]
    command += ["--backend-store-uri", "sqlite:///mlflow.db", "--workers", "1"]
    settings = os.environ | MLFLOW_DEFAULTS | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    server = subprocess.Popen(command, cwd=folder, env=settings, start_new_session=True, **quiet)

    def kill():
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGKILL)
            server.wait()

    try:
        while server.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield kill
    finally:
        kill()


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_server_that_goes_away_loses_nothing_and_is_caught_up(
    tiny_study, store, tmp_path, template_store, free_port, caplog, wag, monkeypatch
):
    monkeypatch.setattr("wagopt.runtime.tracking.mirror._INTERVAL", 0.1)
    unbroken = wagopt.run(tiny_study)
    shutil.copy(template_store, tmp_path)
    uri = f"http://127.0.0.1:{free_port}"
    with tracking_server(tmp_path, free_port) as kill:

        def progress(result):
            if len(result.history) == 3:
                while len(Store(uri).readings(result.run_id)) < 21:
                    time.sleep(0.2)
                kill()

        result = wagopt.run(tiny_study, tracking_uri=uri, progress=progress)
    assert essence(result) == essence(unbroken)
    assert f"`wag resume {result.run_id}` sends MLflow the rest" in caplog.text
    status, _, err = wag("resume", "--tracking-uri", uri)
    assert (status, err) == (1, f"error: cannot use MLflow at {uri}: the server does not answer\n")

    with tracking_server(tmp_path, free_port):
        assert wag("resume", "--tracking-uri", uri).status == 0
        server = Store(uri)
        assert server.find().status == "finished"
        assert sorted(server.readings(result.run_id)) == sorted(store.readings(unbroken.run_id))
        monkeypatch.chdir(tmp_path)  # as a colleague would, without the run's folder
        assert essence(wagopt.load(tracking_uri=uri)) == essence(unbroken)

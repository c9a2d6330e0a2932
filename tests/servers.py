"""An MLflow server on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from wagopt.runtime.tracking.location import MLFLOW_DEFAULTS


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

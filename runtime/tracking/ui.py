"""MLflow's web pages for a store, served on loopback."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile

from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.tracking.location import MLFLOW_DEFAULTS, UI_PORT, Location

HOST = "127.0.0.1"
_PORTS_TRIED = 20


def free_port(wanted: int | None) -> int:
    """`wanted`, or the first free one from the usual port on."""
    for port in [wanted] if wanted else range(UI_PORT, UI_PORT + _PORTS_TRIED):
        with socket.socket() as probe, suppress(OSError):
            if os.name == "posix":  # a server that has just stopped does not hold its port
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((HOST, port))
            return port
    raise UsageError(f"port {wanted or UI_PORT} is in use; choose another with --port")


@contextmanager
def serve(location: Location, port: int) -> Iterator[subprocess.Popen[bytes]]:
    """The server, once it takes connections."""
    command = [sys.executable, "-m", "mlflow", "ui", "--backend-store-uri", location.uri]
    command += ["--default-artifact-root", location.runs.as_uri(), "--no-serve-artifacts"]
    command += ["--host", HOST, "--port", str(port), "--workers", "1"]
    environment = MLFLOW_DEFAULTS | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"} | os.environ
    with TemporaryFile() as log:
        server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            while not _listens(port):
                if server.poll() is not None:
                    log.seek(0)
                    said = log.read().decode(errors="replace")[-2000:]
                    raise RunError(f"MLflow's server did not start:\n{said}")
                time.sleep(0.2)
            yield server
        finally:
            server.terminate()
            server.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0

"""Which store is meant, worked out without importing MLflow."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from wagopt.runtime.errors import UsageError

UI_PORT = 5000
_SQLITE = "sqlite:///"

# Field data is confidential, and MLflow calls out unless told not to. The short patience with a
# server is safe because whatever it misses is sent later.
MLFLOW_DEFAULTS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_LOGGING_LEVEL": "CRITICAL",  # its errors reach the user as ours
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
}


@dataclass(frozen=True)
class Location:
    """A tracking URI, and the folder on this machine that goes with it."""

    uri: str
    root: Path
    database: Path | None  # of a SQLite store

    @property
    def runs(self) -> Path:
        return self.root / "runs"

    @property
    def starts(self) -> Path:
        """Controls that warm starts took from runs, as `RUN_ID/SHA256.csv`."""
        return self.root / "starts"

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    @property
    def shared(self) -> bool:
        """Whether each of its users has a folder of their own, so that no file lock binds all."""
        return self.database is None

    @property
    def absent(self) -> bool:
        """Whether it is a SQLite store that has yet to be made."""
        return self.database is not None and not self.database.exists()

    @property
    def writable(self) -> bool:
        nearest = next(folder for folder in (self.root, *self.root.parents) if folder.exists())
        database = [self.database] if self.database and not self.absent else []
        return all(os.access(path, os.W_OK) for path in (nearest, *database))

    def require_writable(self) -> None:
        if not self.writable:
            raise UsageError(
                f"{self.root} is read-only; work in a folder of your own"
                + (", or name another store with --tracking-uri" if self.database else "")
            )

    def __str__(self) -> str:
        return str(self.database or without_password(self.uri))


def locate(uri: str | None = None) -> Location:
    """`uri`, else MLFLOW_TRACKING_URI, else `mlruns/mlflow.db` under the working directory."""
    uri = uri or os.environ.get("MLFLOW_TRACKING_URI") or f"{_SQLITE}mlruns/mlflow.db"
    if uri.startswith(_SQLITE):
        database = Path(unquote(uri.removeprefix(_SQLITE))).expanduser().resolve()
        return Location(sqlite_uri(database), database.parent, database)
    if uri.startswith(("file:", "sqlite:")) or ("://" not in uri and uri != "databricks"):
        raise UsageError(
            f"`{uri}` is not a tracking URI: write sqlite:///FOLDER/mlflow.db or http://HOST:PORT"
        )
    return Location(uri.rstrip("/"), Path("mlruns").resolve(), None)


def sqlite_uri(database: Path) -> str:
    return _SQLITE + database.as_posix().replace("%", "%25").replace("?", "%3F")


def without_password(text: str) -> str:
    return re.sub(r"(://[^/:@\s]*):[^/\s]*@", r"\1:***@", text)

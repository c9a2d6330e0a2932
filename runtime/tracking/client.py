"""MLflow, imported with our defaults, and the care that a SQLite store needs."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from filelock import FileLock

from wagopt.runtime.errors import UsageError
from wagopt.runtime.tracking.location import MLFLOW_DEFAULTS, Location, sqlite_uri
from wagopt.runtime.tracking.migration import bring_up_to_date

os.environ.update({key: os.environ.get(key, value) for key, value in MLFLOW_DEFAULTS.items()})

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

__all__ = ["LOCAL_TAG", "Metric", "MlflowClient", "MlflowException", "Param", "Run", "RunTag"]

LOCAL_TAG = "wag.artifacts_beside_store"


def connect(location: Location) -> MlflowClient:
    if not location.database:
        return MlflowClient(location.uri)
    if location.absent:
        location.require_writable()
    else:
        _require_database(location.database)
    if not location.writable:  # such as a colleague's, which can still be looked at
        bring_up_to_date(location)
        return MlflowClient(location.uri)
    location.root.mkdir(parents=True, exist_ok=True)
    with FileLock(location.root / "store.lock"):
        if location.absent:
            _create(location.database, location.runs)
        else:
            bring_up_to_date(location)
        client = MlflowClient(location.uri)
        _follow_move(location.database, location.runs)
        return client


def _require_database(database: Path) -> None:
    """MLflow would go on trying to open it for minutes."""
    if database.is_dir():
        raise UsageError(f"{database} is a folder; name the store's file, such as mlflow.db in it")
    if not os.access(database, os.R_OK):
        raise UsageError(f"you may not read {database}")
    try:
        with closing(sqlite3.connect(database, timeout=0)) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            raise UsageError(f"{database} is not a database") from None


def _create(database: Path, artifacts: Path) -> None:
    """Under another name first: MLflow cannot open a database whose creation was cut short."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    draft = database.with_name(f"{database.name}.draft")
    for leftover in (draft, draft.with_name(f"{draft.name}-journal")):
        leftover.unlink(missing_ok=True)
    store = SqlAlchemyStore(sqlite_uri(draft), artifacts.as_uri())  # type: ignore[no-untyped-call]
    store.engine.dispose()
    draft.replace(database)


def _follow_move(database: Path, artifacts: Path) -> None:
    """MLflow stores absolute artifact paths, and has no call that changes them."""
    moved = """SELECT experiment_id FROM experiments JOIN experiment_tags USING (experiment_id)
               WHERE key = :tag AND artifact_location != :here"""
    names = {"tag": LOCAL_TAG, "here": artifacts.as_uri()}
    with closing(sqlite3.connect(database, timeout=20)) as connection, connection:
        if connection.execute(moved, names).fetchall():
            for change in (
                "UPDATE runs SET artifact_uri = :here || '/' || run_uuid || '/artifacts'",
                "UPDATE experiments SET artifact_location = :here",
            ):
                connection.execute(f"{change} WHERE experiment_id IN ({moved})", names)

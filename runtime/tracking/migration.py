"""Bringing a SQLite store that an earlier MLflow wrote up to the installed one."""

import logging
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from wagopt.runtime.errors import UsageError
from wagopt.runtime.tracking.location import Location, sqlite_uri


def bring_up_to_date(location: Location) -> None:
    """On a copy, since a migration that is cut short leaves a store that nothing can open."""
    database = location.database
    assert database is not None
    found, known = _schema_of(database), _schemas()
    if found in (None, known[0]):
        return
    mlflow = f"MLflow {version('mlflow')}"
    if found not in known:
        raise UsageError(
            f"{database} was written by a later MLflow than this {mlflow}\n"
            "  help: run `pip install --upgrade mlflow`"
        )
    if not location.writable:
        raise UsageError(
            f"{database} is read-only, and {mlflow} must upgrade it before it can open it\n"
            f"  help: copy {location.root} to a folder of your own, and use the copy"
        )
    backup, draft = (database.with_name(f"{database.name}.{end}") for end in (found, "draft"))
    try:
        _copy(database, backup)
        _copy(database, draft)
        command = [sys.executable, "-m", "mlflow", "db", "upgrade", sqlite_uri(draft)]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise UsageError(f"{mlflow} could not upgrade {database}, which is unchanged: {said}")
        _copy(draft, database)
    finally:
        draft.unlink(missing_ok=True)
    logging.getLogger("wagopt").warning(
        "%s was upgraded for %s. It is kept as it was in %s.", database, mlflow, backup.name
    )


@cache
def _schemas() -> list[str]:
    """All that the installed MLflow knows, its own first."""
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory(str(files("mlflow") / "store" / "db_migrations"))
    return [script.revision for script in scripts.walk_revisions()]


def _schema_of(database: Path) -> str | None:
    with closing(sqlite3.connect(database, timeout=20)) as connection:
        if connection.execute("PRAGMA table_info(alembic_version)").fetchall():
            for (schema,) in connection.execute("SELECT version_num FROM alembic_version"):
                return str(schema)
    return None


def _copy(source: Path, target: Path) -> None:
    """SQLite's own copy is whole, whoever else has either file open."""
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)

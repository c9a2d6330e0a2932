"""Has the installed wagopt fill a folder of studies with a store: `write_store.py FOLDER`."""

import json
import shutil
import sqlite3
import sys
from contextlib import chdir, closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import wagopt

TABLES = ("experiments", "experiment_tags", "runs", "tags", "metrics", "latest_metrics")
HOME = "/projects/field"  # where the store claims to have been


def interrupted(call, study, when):
    seen = []

    def progress(result):
        seen.append(result.run_id)
        if when(result, len(set(seen))):
            raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        call(study, progress=progress, workers=1)
    return seen[-1]


def in_second_stage(result):
    return sum(point.stage == 1 for point in result.history) == 3


def dump(database):
    """One line for each table's columns, and one for each of its rows."""
    with closing(sqlite3.connect(database)) as connection:
        for table in TABLES:
            rows = connection.execute(f"SELECT * FROM {table}")
            yield json.dumps({"table": table, "columns": [each[0] for each in rows.description]})
            yield from (json.dumps(row, separators=(",", ":")) for row in rows)


def main(folder):
    with TemporaryDirectory() as project, chdir(shutil.copytree(folder, f"{project}/field")):
        here = Path.cwd().as_posix()
        runs = {
            "finished": wagopt.run("field.wag", workers=1).run_id,
            "early": interrupted(wagopt.run, "field.wag", lambda r, _: len(r.history) == 3),
            "late": interrupted(wagopt.run, "field.wag", lambda r, _: in_second_stage(r)),
            "deck": interrupted(wagopt.run, "deck.wag", lambda r, _: len(r.history) == 3),
        }
        interrupted(wagopt.sweep, "field.wag", lambda r, trial: trial == 2 and in_second_stage(r))
        (folder / "names.json").write_text(json.dumps(runs, indent=1) + "\n")
        rows = "\n".join(dump("mlruns/mlflow.db"))
        (folder / "database.jsonl").write_text(rows.replace(here, HOME) + "\n")
        unread = shutil.ignore_patterns("*.png", "*.html", "lock", "*.lock", "*.wag", "study")
        shutil.copytree("mlruns/runs", folder / "runs", ignore=unread)
        for manifest in folder.glob("runs/*/artifacts/run.json"):
            manifest.write_text(manifest.read_text().replace(here, HOME))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())

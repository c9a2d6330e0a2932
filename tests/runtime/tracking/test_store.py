import json
import math
import os
import shutil
import sqlite3
from contextlib import closing

import mishaps
import pytest

import wagopt
from wagopt.runtime.errors import UsageError
from wagopt.runtime.tracking.location import Location, locate, without_password
from wagopt.runtime.tracking.store import Store


def test_four_runs_started_at_once_on_an_empty_store_all_finish(project, tiny_study):
    shutil.rmtree(project / "mlruns")
    processes = [mishaps.start("none", 0, "run", tiny_study, "--json") for _ in range(4)]
    answers = [process.communicate() for process in processes]
    assert [process.returncode for process in processes] == [0] * 4, answers
    runs = {info.run_id: (info.status, info.experiment) for info in Store().runs()}
    assert runs == {json.loads(out)["run_id"]: ("finished", "tiny") for out, _ in answers}


def test_a_run_opens_no_connection(tiny_study):
    # MLflow keeps quiet by itself when it sees signs of a test or of CI.
    plain = {
        key: os.environ[key] for key in ("PATH", "HOME", "NUMBA_CACHE_DIR") if key in os.environ
    }
    process = mishaps.start("offline", 0, "run", tiny_study, env=plain)
    _, err = process.communicate()
    assert process.returncode == 0
    assert "network:" not in err


def test_any_text_can_be_a_key_a_value_or_a_name(store):
    params = {"../a": "1", "rate (m³/d) 'x'": "2", "a?": "3", "a!": "4", "long": "x" * 7000}
    tags = {"point": 'it\'s "a" `b` 50%'}
    run_id = store.create_run("<b>a/b</b>", "' OR 1=1", tags=tags, params=params)
    store.create_run("<b>a/b</b>", "other", tags={"point": "other"})
    store.log_metrics(run_id, {"cvar(npv, 20%)": 1.5, "endless": math.inf})
    (info,) = store.runs(tags)
    assert (info.experiment, info.name) == ("<b>a/b</b>", "' OR 1=1")
    assert sorted(value[0] for value in info.params.values()) == ["1", "2", "3", "4", "x"]
    assert info.metrics == {"cvar_npv_20_": 1.5}


def test_a_run_is_found_by_the_start_of_its_id_or_as_the_latest(store):
    with pytest.raises(UsageError, match="there are no runs"):
        store.find()
    ids = [store.create_run("a", "a") for _ in range(2)]
    assert store.find(ids[0][:10].upper()).run_id == store.find(ids[0]).run_id == ids[0]
    assert store.find().run_id == ids[1]
    with pytest.raises(UsageError, match="there is no run `zz'`"):
        store.find("zz'")
    with pytest.raises(UsageError, match="2 runs have an id that starts with"):
        store.find("")


def test_a_study_whose_experiment_was_deleted_gets_a_new_one(store):
    run = store._client.get_run(store.create_run("field", "a"))
    store._client.delete_experiment(run.info.experiment_id)
    assert store.find(store.create_run("field", "b")).experiment == "field (2)"


def test_the_flag_outranks_the_environment_and_that_the_default(project, monkeypatch):
    assert locate().database == project / "mlruns" / "mlflow.db"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///a/x.db")
    assert locate().runs == project / "a" / "runs"
    assert locate("sqlite:///b/x.db").root == project / "b"


@pytest.mark.parametrize("uri", ["mlruns", "file:///tmp/x", "sqlite://x.db"])
def test_a_folder_is_not_a_tracking_uri(uri):
    with pytest.raises(UsageError, match="write sqlite:///FOLDER"):
        locate(uri)


def test_a_file_that_is_no_database_is_refused_and_left_alone(project):
    (project / "notes.db").write_text("my notes " * 100)
    with pytest.raises(UsageError, match="not a database"):
        Store("sqlite:///notes.db")
    assert (project / "notes.db").read_text() == "my notes " * 100


def test_a_folder_is_not_taken_for_a_database(project):
    with pytest.raises(UsageError, match="mlruns is a folder"):
        Store("sqlite:///mlruns")
    assert list(project.iterdir()) == [project / "mlruns"]


def test_a_read_only_store_is_shown_and_takes_no_run(tiny_study, no_reports, wag, monkeypatch):
    run_id = json.loads(wag("run", tiny_study, "--json").out)["run_id"]
    lock = locate().root / "store.lock"
    lock.unlink(missing_ok=True)
    monkeypatch.setattr(Location, "writable", False)  # permissions do not bind root
    assert run_id[:8] in wag("runs").out
    for command in (["run", tiny_study], ["resume", "--budget", 80]):
        status, _, err = wag(*command)
        assert (status, "read-only" in err) == (2, True)
    assert not lock.exists()


def test_messages_leave_out_a_password():
    assert without_password("at http://me:s@cret@127.0.0.1:5/x") == "at http://me:***@127.0.0.1:5/x"


def test_a_store_works_in_a_folder_with_percent_signs(project, tiny_study, no_reports, monkeypatch):
    odd = project.with_name("90% case %41 #2?")
    shutil.copytree(project, odd)
    monkeypatch.chdir(odd)
    run_id = wagopt.run(tiny_study.name).run_id
    store = Store()
    assert store.find().run_id == run_id
    assert store.fetch(run_id, "result.json").read_bytes()
    assert sorted(path.name for path in project.parent.iterdir()) == [odd.name, project.name]


def schema(database, change=None):
    with closing(sqlite3.connect(database)) as connection, connection:
        if change:
            connection.execute("UPDATE alembic_version SET version_num = ?", [change])
        return connection.execute("SELECT version_num FROM alembic_version").fetchone()[0]


def test_the_store_of_an_earlier_mlflow_is_backed_up_and_upgraded(store, wag, caplog, monkeypatch):
    from alembic import command
    from mlflow.store.db.utils import _get_alembic_config

    run_id, database = store.create_run("field", "old"), store.location.database
    latest = schema(database)
    command.downgrade(_get_alembic_config(store.location.uri), "-2")
    earlier = schema(database)
    with monkeypatch.context() as patch:
        patch.setattr(Location, "writable", False)
        assert "is read-only, and MLflow" in wag("runs").err
    assert run_id[:8] in wag("runs").out
    assert f"kept as it was in mlflow.db.{earlier}" in caplog.text
    assert (schema(database), schema(f"{database}.{earlier}")) == (latest, earlier)
    assert latest != earlier


def test_the_store_of_a_later_mlflow_is_refused(store, wag):
    schema(store.location.database, "future")
    status, _, err = wag("runs")
    assert status == 2 and "pip install --upgrade mlflow" in err

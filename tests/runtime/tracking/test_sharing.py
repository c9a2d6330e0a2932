"""Two working folders, as of two engineers, on one real MLflow server."""

import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from threading import Barrier

import mishaps
import pytest
from mishaps import essence
from servers import tracking_server
from waiting import eventually

import wagopt
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.tracking.sharing import hold_run
from wagopt.runtime.tracking.store import Store

pytestmark = [
    pytest.mark.usefixtures("no_reports", "short_iterations"),
    pytest.mark.skipif(sys.platform == "win32", reason="needs process groups"),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory, template_store):
    folder = tmp_path_factory.mktemp("server")
    shutil.copy(template_store, folder)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tracking_server(folder, port):
        yield folder, f"http://127.0.0.1:{port}"


@pytest.fixture
def other(server, tiny_study, short_iterations, tmp_path, monkeypatch):
    """The second folder, with its own copy of the study."""
    monkeypatch.setenv("MLFLOW_TRACKING_URI", server[1])
    monkeypatch.setattr("wagopt.runtime.tracking.mirror._INTERVAL", 0.05)
    monkeypatch.setattr("wagopt.runtime.run.attempt._PATIENCE", 60)
    (folder := tmp_path / "other").mkdir()
    shutil.copy(tiny_study, folder)
    return folder


def on_server(server, run_id):
    """All that it has of a run."""
    files = {p: p.read_bytes() for p in server[0].rglob("*") if run_id in p.parts and p.is_file()}
    assert files
    store = Store()
    return files, store.tags(run_id), sorted(store.readings(run_id))


def interrupted(study):
    def progress(result):
        if len(result.history) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wagopt.run(study, progress=progress)
    return Store().find().run_id


def free(run_id):
    """As a person does on the run's page."""
    store = Store()
    (tag,) = (key for key in store.tags(run_id) if key.startswith("wag.held_by."))
    store.remove_tag(run_id, tag)


def test_a_finished_run_is_not_started_again_from_another_folder(server, tiny_study, other):
    result = wagopt.run(tiny_study)
    before = on_server(server, result.run_id)
    with chdir(other):
        wagopt.load(result.run_id)  # which leaves a folder of downloads
        assert essence(wagopt.resume(result.run_id)) == essence(result)
        with pytest.raises(UsageError, match="no unfinished run"):
            wagopt.resume(budget=60)
    assert on_server(server, result.run_id) == before


def test_a_run_passes_between_folders_and_ends_as_if_it_had_not(tiny_study, other):
    unbroken = wagopt.run(tiny_study)
    run_id = interrupted(tiny_study)
    with chdir(other):
        assert essence(wagopt.resume(run_id)) == essence(unbroken)
    assert essence(wagopt.load(run_id)) == essence(unbroken)  # not what this folder was left with
    longer = wagopt.resume(run_id, budget=60)
    assert essence(longer) == essence(wagopt.resume(unbroken.run_id, budget=60))
    assert longer.simulations > unbroken.simulations
    assert sorted(Store().readings(run_id)) == sorted(Store().readings(unbroken.run_id))


def test_another_study_of_the_same_name_cannot_take_a_run_over(server, tiny_study, other):
    run_id = interrupted(tiny_study)
    before = on_server(server, run_id)
    (other / "tiny.wag").write_text(tiny_study.read_text().replace("80 $/STB", "70 $/STB"))
    with chdir(other), pytest.raises(UsageError, match=r"tiny\.wag has changed"):
        wagopt.resume(run_id)
    assert on_server(server, run_id) == before


def test_a_live_run_is_refused_elsewhere_even_in_a_copy_of_its_folder(project, tiny_study, other):
    copy, refused = other.with_name("copy"), []

    def progress(result):
        if len(result.history) == 2:
            shutil.copytree(project, copy)
            for folder in (other, copy):
                with chdir(folder), pytest.raises(UsageError, match=f"held by .* in {project}"):
                    wagopt.resume(result.run_id)
                refused.append(folder)

    assert wagopt.run(tiny_study, progress=progress).status == "finished"
    assert refused == [other, copy]


def test_a_killed_run_resumes_where_it_was_and_elsewhere_once_it_is_freed(tiny_study, other):
    unbroken = wagopt.run(tiny_study)
    with mishaps.start("hang", 20, "run", tiny_study, "--workers", 1, stdin=-1) as process:
        process.stdout.readline()
        run_id = Store().find().run_id
        eventually(lambda: Store().tags(run_id).get("wag.status"))
        process.kill()
    with chdir(other), pytest.raises(UsageError, match="or was cut off"):
        wagopt.resume(run_id)
    with hold_run(Store(), run_id):
        pass
    free(run_id)
    with chdir(other):
        assert essence(wagopt.resume(run_id)) == essence(unbroken)


def test_a_run_that_is_freed_by_mistake_stops_writing(server, tiny_study, other):
    taken = []

    def progress(result):
        if len(result.history) == 2:
            eventually(
                lambda: Store().find(result.run_id).metrics.get("simulations") == result.simulations
            )
            free(result.run_id)
            with chdir(other):
                wagopt.resume(result.run_id)
            taken.append(on_server(server, result.run_id))
        elif taken:
            Store().runs()  # gives the mirror time to find out

    with pytest.raises(RunError, match="taken over"):
        wagopt.run(tiny_study, progress=progress, overrides={"budget": "80"})
    assert [on_server(server, Store().find().run_id)] == taken


def test_of_two_folders_that_try_at_once_no_more_than_one_gets_a_run(tiny_study, other):
    run_id, stores = interrupted(tiny_study), [Store()]
    with chdir(other):
        stores.append(Store())
    together = Barrier(2, timeout=60)

    def gets_it(store):
        look = store.tags

        def look_together(run_id):  # so that both find it free
            del store.tags
            found = look(run_id)
            together.wait()
            return found

        store.tags = look_together
        try:
            with hold_run(store, run_id):
                together.wait()
                return True
        except UsageError:
            together.wait()
            return False

    with ThreadPoolExecutor() as pool:
        assert sum(pool.map(gets_it, stores)) <= 1
    assert wagopt.resume(run_id).status == "finished"


def test_each_folder_has_a_sweep_of_its_own(server, tiny_study, other, wag):
    for study in (tiny_study, other / "tiny.wag"):
        study.write_text(study.read_text() + "sweep { budget in [12] }")
    first = wagopt.sweep(tiny_study)
    before = on_server(server, first.run_id)
    with chdir(other):
        assert wag("report", first.run_id).status == 0
        assert wagopt.sweep("tiny.wag").run_id != first.run_id
    assert on_server(server, first.run_id) == before
    assert wagopt.sweep(tiny_study).run_id == first.run_id

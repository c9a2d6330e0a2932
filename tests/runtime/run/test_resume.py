import shutil
import signal
import sys

import mishaps
import pytest
from mishaps import essence

import wagopt
from wagopt.runtime.tracking.store import Store

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
TWO_STAGES = ("run", "tiny.wag", "--variant", "two_stages")


def interrupted(study, **options):
    def progress(result):
        if len(result.history) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wagopt.run(study, progress=progress, **options)
    return wagopt.load()


def assert_resumes_as_if_unbroken(store):
    resumed = wagopt.resume()
    unbroken = wagopt.run("tiny.wag", variant="two_stages")
    assert essence(resumed) == essence(unbroken)
    assert sorted(store.readings(resumed.run_id)) == sorted(store.readings(unbroken.run_id))
    assert store.find(resumed.run_id).status == "finished"


@posix
@pytest.mark.parametrize(
    ("mishap", "count", "stages_done"),
    [
        pytest.param("kill", 1, 0, id="in the first simulation"),
        pytest.param("kill", 23, 0, id="in the first stage"),
        pytest.param("write:checkpoint.npz", 4, 0, id="while writing a checkpoint"),
        pytest.param("write:stage-1.npz", 1, 0, id="between the stages"),
        pytest.param("kill", 55, 1, id="in the second stage"),
        pytest.param("write:result.json", 1, 2, id="while writing the result"),
        pytest.param("unmarked", 0, 2, id="before MLflow hears of the end"),
    ],
)
def test_a_killed_run_resumes_to_the_same_result_with_no_step_twice(
    tiny_study, store, mishap, count, stages_done
):
    process = mishaps.start(mishap, count, *TWO_STAGES)
    assert process.communicate()[0] == ""
    assert process.returncode == -signal.SIGKILL
    assert store.find().status == "interrupted"
    if count > 1 or stages_done:
        assert len(wagopt.load().stages) == stages_done
    assert_resumes_as_if_unbroken(store)


@posix
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
def test_ctrl_c_stops_even_a_hung_run_and_says_how_to_resume(tiny_study, store, wag, stop):
    with mishaps.start("hang", 50, *TWO_STAGES, "--workers", 1, stdin=-1) as process:
        assert process.stdout.readline() == "hanging\n"
        run_id = store.find().run_id
        assert store.find().status == "running"
        assert wag("resume") == (2, "", f"error: run {run_id} is still running\n")
        process.send_signal(stop)
        assert process.wait() == 130
        assert process.stderr.read().endswith(f"wag resume {run_id}\n")
    assert store.find().tags["wag.status"] == "interrupted"
    kept = wagopt.load()
    again = wagopt.simulate(tiny_study, controls=kept.controls).realizations
    assert [one.npv for one in again] == pytest.approx(kept.final.npv, rel=1e-9)
    assert kept.final.mean > kept.initial.mean
    assert_resumes_as_if_unbroken(store)


@posix
def test_a_full_disk_stops_the_run_and_keeps_what_was_written(tiny_study, store):
    process = mishaps.start("full", 30, *TWO_STAGES)
    _, err = process.communicate()
    assert process.returncode == 1
    assert "File too large" in err
    assert "Traceback" not in err
    assert wagopt.load().simulations >= 15
    assert_resumes_as_if_unbroken(store)


def test_a_resume_names_the_file_that_has_changed(tiny_study, wag):
    top = tiny_study.with_name("top.wag")
    top.write_text('study top\ninclude "tiny.wag"\n')
    interrupted(top)
    before = tiny_study.read_text()
    tiny_study.write_text(before.replace("80 $/STB", "81 $/STB"))
    status, _, err = wag("resume")
    assert status == 2
    assert err.startswith(f"error: {tiny_study} has changed since run")
    tiny_study.write_text(before + "# a remark\nvariant unused { optimizer { seed = 9 } }\n")
    assert wag("resume").status == 0


def test_a_resume_may_change_how_many_failures_it_bears(tiny_study):
    unbroken = wagopt.run(tiny_study)
    interrupted(tiny_study)
    tiny_study.write_text(tiny_study.read_text() + "execution { failure_share = 50% }\n")
    assert wagopt.resume().logits == unbroken.logits


def test_a_finished_run_takes_more_budget(tiny_study, store, wag):
    short = wagopt.run(tiny_study)
    assert wag("resume").err.startswith("error: there is no unfinished run")
    assert "has a budget of 40 already" in wag("resume", "--budget", 20).err
    longer = wagopt.resume(budget=90)
    assert longer.run_id == short.run_id
    assert 40 < longer.simulations == longer.stages[0].simulations <= 90
    assert longer.final.mean > short.final.mean
    assert longer.history[: len(short.history)] == short.history
    steps = [reading[:2] for reading in store.readings(short.run_id)]
    assert len(steps) == len(set(steps))
    assert store.find().metrics["npv_mean"] == longer.final.mean


def test_a_moved_project_opens_its_runs_and_resumes_them(project, tiny_study, monkeypatch):
    finished = wagopt.run(tiny_study)
    expected = essence(finished)
    interrupted(tiny_study)
    moved = shutil.move(project, project.with_name("Brønn's field #2, 50% sure"))
    monkeypatch.chdir(moved)
    assert essence(wagopt.resume()) == expected
    # Through MLflow's own client, as its pages do.
    copy = Store()._client.download_artifacts(finished.run_id, "controls.csv", str(moved))
    assert (moved / copy).read_text() == expected[1]
    assert essence(wagopt.run("tiny.wag")) == expected
    assert list(project.parent.iterdir()) == [moved]


def test_a_sweep_is_resumed_by_its_own_command(store, wag):
    tags = {"wag.kind": "sweep", "wag.command": "wag sweep a.wag"}
    store.folder(store.create_run("tiny", "sweep", tags=tags)).path.mkdir(parents=True)
    status, _, err = wag("resume")
    assert status == 2
    assert "`wag sweep a.wag` finishes what is missing" in err

import pytest

import wagopt

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


def warm_study(tiny_study, run_id):
    study = tiny_study.with_name("warm.wag")
    study.write_text(
        f'study warm\ninclude "tiny.wag"\ncontrols {{ warm_start = run("{run_id}") }}\n'
    )
    return study


def test_a_warm_start_begins_where_its_source_ended_and_links_to_it(tiny_study, store):
    source = wagopt.run(tiny_study)
    warm = wagopt.run(warm_study(tiny_study, source.run_id[:8]))
    assert warm.initial.npv == pytest.approx(source.final.npv, rel=1e-6)
    tags = store.find(warm.run_id).tags
    assert tags["wag.warm_start"] == source.run_id
    assert f"/runs/{source.run_id}" in tags["mlflow.note.content"]


def test_a_warm_start_from_a_file_keeps_it_and_links_to_the_run_that_wrote_it(tiny_study, store):
    source, text = wagopt.run(tiny_study), tiny_study.read_text()
    copy = tiny_study.with_name("copy.csv")
    copy.write_bytes(source.controls.read_bytes())
    for path, link in ((source.controls, source.run_id), (copy, copy.as_posix())):
        tiny_study.write_text(f'{text}controls {{ warm_start = file("{path.as_posix()}") }}\n')
        run_id = wagopt.run(tiny_study).run_id
        assert store.find(run_id).tags["wag.warm_start"] == link
        assert store.download(run_id, "start.csv").read_bytes() == copy.read_bytes()


def test_a_warm_started_run_resumes_after_its_source_has_moved_on(tiny_study):
    source = wagopt.run(tiny_study)
    warm = wagopt.run(warm_study(tiny_study, source.run_id))
    assert wagopt.resume(source.run_id, budget=80).logits != source.logits
    assert wagopt.resume(warm.run_id, budget=60).initial == warm.initial


def test_a_warm_start_from_an_unknown_run_points_at_its_id(tiny_study):
    with pytest.raises(wagopt.StudyError, match=r"warm.wag:3:29: error: there is no run `abc123`"):
        wagopt.run(warm_study(tiny_study, "abc123"))


def test_a_warm_start_cannot_follow_the_latest_run(tiny_study):
    with pytest.raises(wagopt.StudyError, match="names its run by id"):
        wagopt.run(warm_study(tiny_study, "latest"))

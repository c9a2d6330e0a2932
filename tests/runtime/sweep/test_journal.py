import math
import shutil
from pathlib import Path

import pytest
from sweeps import design

from wagopt.runtime.errors import UsageError
from wagopt.runtime.sweep.journal import Journal
from wagopt.runtime.sweep.result import SweepResult, Trial
from wagopt.runtime.tracking.formats import read_record

SAMPLES = Path(__file__).with_name("samples")


def search(path, found, numbers, score):
    journal, points = Journal(path, found), []
    for number in numbers:
        params = journal.ask(number)
        points.append(float(params["sigma"]))
        scores = (score(points[-1]),)
        journal.tell(
            Trial(number=number, params=params, state="finished", runs=("r",), scores=scores)
        )
    return points


@pytest.mark.parametrize(("measure", "sign"), [("mean", -1), ("std", 1)])
def test_the_search_closes_in_on_a_known_optimum(tmp_path, measure, sign):
    block = f"sweep {{ sigma in 0.001..10 log; trials = 30; score = {measure}(npv) }}"

    def miss(sigma):
        return abs(math.log10(sigma / 0.5))

    points = search(tmp_path / "j", design(tmp_path, block), range(1, 31), lambda s: sign * miss(s))
    # Points drawn at random would miss by 1.1 decades on average.
    assert sum(map(miss, points[15:])) / 15 < 0.6
    assert all(point == float(f"{point:.4g}") for point in points)


@pytest.mark.parametrize(("measure", "sign"), [("mean", 1), ("std", -1)])
def test_a_trial_is_judged_by_its_latest_score_and_not_by_its_best(tmp_path, measure, sign):
    block = f"sweep {{ sigma in 0.001..10 log; trials = 9; score = {measure}(npv) }}"
    journal = Journal(tmp_path / "j", design(tmp_path, block))
    for number in 1, 2, 3:
        params = journal.ask(number)
        assert not any(journal.falls_behind(at, -sign * number) for at in range(3))
        journal.tell(
            Trial(number=number, params=params, state="finished", runs=("r",), scores=(0,))
        )
    journal.ask(4)
    verdicts = [journal.falls_behind(at, sign * score) for at, score in enumerate([-9, 9, -2.5])]
    assert verdicts == [False, False, True]


def test_format_1_of_the_journal_opens_and_goes_on(tmp_path):
    path = Path(shutil.copy(SAMPLES / "journal-1.jsonl", tmp_path))
    journal = Journal(path, design(tmp_path, "sweep { sigma in [0.01, 0.3, 1] }"))
    assert [(t.number, t.params, t.state) for t in journal.trials.values()] == [
        (1, {"sigma": "0.01"}, "finished"),
        (2, {"sigma": "0.3"}, "finished"),
    ]
    assert journal.ask(3) == {"sigma": "1"}


def test_format_1_of_the_summary_opens():
    result = read_record(SweepResult, SAMPLES / "sweep-1.json")
    assert (result.score.measure, result.planned, len(result.trials)) == ("mean(npv)", 3, 2)
    assert result.best.score == max(trial.scores[0] for trial in result.trials)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [('"format":1', '"format":2', "needs a newer wagopt"), ('{"op_code":4', "?", "is damaged")],
)
def test_a_journal_that_cannot_be_read_is_refused_and_kept(tmp_path, old, new, message):
    text = (SAMPLES / "journal-1.jsonl").read_text().replace(old, new)
    (tmp_path / "j").write_text(text)
    with pytest.raises(UsageError, match=message):
        Journal(tmp_path / "j", design(tmp_path, "sweep { sigma in [0.01, 0.3, 1] }"))
    assert (tmp_path / "j").read_text() == text

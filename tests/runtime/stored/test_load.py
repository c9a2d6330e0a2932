import shutil
from pathlib import Path

import pytest

import wagopt

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


def test_a_run_is_exported_as_it_was_whatever_became_of_its_study(tiny_study, wag):
    Path("base").mkdir()
    shutil.move(tiny_study, "base")  # two files of one name, one with Windows line ends
    tiny_study.write_bytes(b'include "base/tiny.wag"\r\nschedule { step = 90 days }\r\n')
    wagopt.run(tiny_study)
    expected = wagopt.export().read_text()
    tiny_study.write_text("not a study")
    assert "has changed since run" in wag("resume", "--budget", 80).err
    assert wagopt.export().read_text() == expected
    tiny_study.unlink()
    shutil.rmtree("base")
    assert wagopt.export().read_text() == expected


def test_a_run_whose_data_file_has_changed_is_not_exported(tiny_study):
    prices = Path("prices.csv")
    prices.write_text("day,oil_price ($/STB)\n0,80\n")
    tiny_study.write_text(tiny_study.read_text() + 'economics { oil_price = file("prices.csv") }')
    wagopt.run(tiny_study)
    prices.write_text("day,oil_price ($/STB)\n0,81\n")
    with pytest.raises(wagopt.UsageError, match=r"prices\.csv has changed"):
        wagopt.export()


def test_a_sweep_stands_for_its_best_trial_and_not_its_last(tiny_study, wag):
    tiny_study.write_text(tiny_study.read_text() + "sweep { budget in [60, 12] }")
    sweep = wagopt.sweep(tiny_study)
    best = sweep.best.run_id
    assert best != sweep.trials[-1].run_id
    assert wagopt.load().run_id == wagopt.load(sweep.run_id).run_id == best
    assert best in wag("export").err
    assert wagopt.load(sweep.trials[-1].run_id).run_id != best


def test_a_sweep_without_a_best_trial_says_so(store):
    store.create_run("tiny", "sweep", tags={"wag.kind": "sweep"})
    with pytest.raises(wagopt.UsageError, match="a sweep with no best trial"):
        wagopt.load()


def test_a_comparison_shows_a_budget_that_was_raised(tiny_study, wag):
    wagopt.run(tiny_study)
    wagopt.resume(budget=60)
    wagopt.run(tiny_study, variant="held_out")
    _, out, err = wag("compare")
    assert ["budget", "raised", "to", "60", "–"] in map(str.split, out.splitlines())
    assert "different realizations" not in err  # both were optimized on the same three

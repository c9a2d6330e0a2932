"""The dissertation's studies, and the command that runs them and writes their page."""

from pathlib import Path

import pytest

import wagopt
from benchmarks.dissertation.__main__ import main
from benchmarks.dissertation.experiments import EXPERIMENTS, STUDIES
from benchmarks.dissertation.running import parameters


@pytest.fixture
def no_sweep_reports(monkeypatch):
    monkeypatch.setattr("wagopt.runtime.sweep.summary.sweep_files", lambda _: {})


def rows_of(folder):
    lines = Path(folder, "dissertation.md").read_text(encoding="utf-8").splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines if line.startswith("| ")]
    return {int(row[0]): row for row in rows[1:]}


def test_every_experiment_runs_on_a_tiny_budget_and_fills_its_row(
    store, no_reports, no_sweep_reports
):
    assert main(["--tiny", "--workers", "1", "--output", "page"]) == 0
    rows = rows_of("page")
    assert list(rows) == list(range(1, 19))
    for number, (_, _, _, ours, holds, budget, command) in rows.items():
        assert any(character.isdigit() for character in ours)
        assert holds.startswith(("**Yes**", "**In part**", "**No**"))
        assert " of " in budget
        assert f"--tiny {number}" in command
    assert len(list(Path("page/images/dissertation").glob("*.png"))) == 5

    logged = {
        run.params["let.direction"]: run.metrics["npv_mean"]
        for run in store.runs({"wag.kind": "trial"})
        if run.experiment == "directions"
    }
    assert rows[10][3].startswith(f"{logged['enopt'] / 1e6:.1f}, {logged['f_stosag'] / 1e6:.1f}, ")
    assert sum("wag.warm_start" in run.tags for run in store.runs()) == 3


def test_an_interrupted_command_goes_on_without_new_runs(
    store, no_reports, no_sweep_reports, monkeypatch
):
    def interrupt(*_):
        raise KeyboardInterrupt

    arguments = ["--tiny", "8", "--workers", "1", "--output", "page"]
    with monkeypatch.context() as patch:
        patch.setattr("wagopt.runtime.sweep.parent.Parent.keep_best", interrupt)
        assert main(arguments) == 130
    assert main([*arguments, "--page-only"]) == 0
    assert rows_of("page")[8][3] == "not run"
    begun = {run.run_id for run in store.runs()}

    assert main(arguments) == 0
    assert [number for number, row in rows_of("page").items() if row[3] != "not run"] == [8]
    assert len({run.run_id for run in store.runs()} - begun) == 1  # the second of its two cases


def test_an_unknown_experiment_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["19"])
    assert "there is no experiment 19" in capsys.readouterr().err


def test_every_study_runs_as_published_and_is_otherwise_reduced():
    sweeps = [sweep for experiment in EXPERIMENTS.values() for sweep in experiment.sweeps]
    published = {sweep.path for sweep in sweeps if "published" in sweep.scales}
    assert published == set(STUDIES.glob("*.wag"))
    for sweep in sweeps:
        own = parameters(sweep.path)
        budgets = {name: value for name, value in sweep.reduced.items() if "budget" in name}
        assert all(value < int(own[name]) for name, value in budgets.items())


@pytest.mark.parametrize("parameter", ["realizations", "geologies"])
def test_the_egg_study_reads_the_folder_that_it_is_given(shared_cases, parameter):
    folder = (shared_cases / "egg").as_posix()
    data = {"deck": f'"{folder}/EGG_MODEL_FLOW.DATA"', parameter: f'"{folder}/realizations/*"'}
    settings = wagopt.plan(STUDIES.parent / "egg.wag", overrides=data)
    assert settings["ensemble.realizations"] == "10"

import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from wagopt.cli import COMMANDS

STATS = {"mean", "std", "min", "max", "npv"}


def answer(finished):
    assert finished.status == 0, finished.err
    return json.loads(finished.out)


def test_help_lists_every_command(wag):
    status, out, _ = wag("--help")
    assert status == 0
    assert {name for names in COMMANDS.values() for name in names} <= set(out.split())


def test_the_version_is_printed(wag):
    assert wag("--version").out.startswith("wagopt 0.")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["frobnicate"], "No such command"),
        (["run"], "Missing argument"),
        (["run", "absent.wag"], "absent.wag:1:1: error:"),
        (["run", "tiny.wag", "--workers", "0"], "--workers"),
        (["run", "tiny.wag", "--simulator", "eclipse"], "--simulator"),
        (["run", "tiny.wag", "--set", "budget"], "--set needs NAME=VALUE"),
        (["run", "tiny.wag", "--set", "budget=9", "--set", "budget=8"], "`budget` twice"),
        (["run", "tiny.wag", "--set", "budjet=50"], "budget"),
        (["run", "tiny.wag", "--variant", "none"], "none"),
        (["run", "tiny.wag", "--tracking-uri", "runs"], "not a tracking URI"),
        (["simulate", "tiny.wag", "--controls", "absent.csv"], "absent.csv:1:1: error:"),
        (["plan", "tiny.wag", "--map", "absent/map.png"], "No such file or directory"),
        (["resume", "abc"], "there is no run `abc`"),
        (["init", "tiny.wag"], "tiny.wag exists already"),
        (["init", "--template", "steam"], "`waterflood`"),
    ],
)
def test_bad_usage_exits_with_2_and_starts_no_run(tiny_study, store, wag, arguments, message):
    status, out, err = wag(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert store.runs() == []


@pytest.mark.parametrize("command", ["resume", "ui"])
def test_looking_for_runs_in_the_wrong_folder_leaves_nothing(tmp_path, monkeypatch, wag, command):
    monkeypatch.chdir(tmp_path)
    status, _, err = wag(command)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "there are no runs" in err


@pytest.mark.parametrize("command", ["check", "plan", "simulate", "run"])
def test_a_mistake_in_a_study_is_shown_at_its_place(tiny_study, wag, command):
    tiny_study.write_text(tiny_study.read_text().replace("0.5 ft", "0.5 psi"))
    status, out, err = wag(command, "tiny.wag", "--json")
    assert (status, out) == (2, "")
    assert err.startswith("tiny.wag:23:14: error:")


def test_check_counts_what_the_study_holds(tiny_study, wag):
    # Two pressures, one rate and four valves in each of four steps.
    expected = "tiny.wag: ok (3 realizations, 3 wells, 28 controls, 1 stage)\n"
    assert wag("check", "tiny.wag") == (0, expected, "")
    assert answer(wag("check", "tiny.wag", "--variant", "two_stages", "--json"))["stages"] == 2


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [("check", "mlflow matplotlib numba scipy optuna"), ("simulate", "mlflow matplotlib optuna")],
)
def test_quick_commands_load_no_slow_library(tiny_study, command, unwanted):
    code = f"import sys, wagopt.cli as c; c.invoke([{command!r}, 'tiny.wag']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "wagopt.compiler.plan" in loaded
    assert not set(unwanted.split()) & set(loaded)


def test_plan_shows_defaults_an_estimate_and_a_map(tiny_study, wag, monkeypatch):
    monkeypatch.setattr("wagopt.runtime.execute.estimate.usable_cores", lambda: 2)
    status, out, _ = wag("plan", tiny_study, "--workers", 2, "--map", "wells.png")
    assert status == 0
    assert ["optimizer.correlation", "720", "days"] in map(str.split, out.splitlines())
    assert "for up to 46 simulations" in out
    assert Path("wells.png").read_bytes().startswith(b"\x89PNG")
    estimate = answer(wag("plan", tiny_study, "--workers", 64, "--json"))["estimate"]
    assert estimate["seconds"] == 23 * estimate["seconds_per_simulation"] > 0
    assert answer(wag("plan", tiny_study, "--no-estimate", "--json"))["estimate"] is None


def test_simulate_gives_volumes_in_the_units_of_the_reservoir(tiny_study, wag):
    field = answer(wag("simulate", tiny_study, "--json"))
    tiny_study.write_text(
        tiny_study.read_text().replace("200 x 200 x 30 ft", "60.96 x 60.96 x 9.144 m")
    )
    metric = answer(wag("simulate", tiny_study, "--json"))
    assert (field["units"], metric["units"]) == ("field", "metric")
    first, same = field["realizations"][0], metric["realizations"][0]
    assert same["npv"] == pytest.approx(first["npv"])
    for key in ("oil_produced", "water_produced", "water_injected"):
        assert same[key] == pytest.approx(first[key] * 0.158987295)
    for key in ("gas_produced", "gas_injected"):
        assert same[key] == pytest.approx(first[key] * 28.3168466)
    assert f"{same['npv']:,.0f}" in wag("simulate", tiny_study).out


def test_simulated_npv_is_the_volumes_at_their_prices(tiny_study, wag):
    tiny_study.write_text(tiny_study.read_text().replace("10 %/year", "0 %/year"))
    for one in answer(wag("simulate", tiny_study, "--json"))["realizations"]:
        costs = 5 * (one["water_produced"] + one["water_injected"]) + 1.5 * one["gas_injected"]
        assert one["npv"] == pytest.approx(80 * one["oil_produced"] - costs)


def test_run_and_resume_answer_in_the_documented_json(tiny_study, wag, no_reports):
    run = answer(wag("run", tiny_study, "--variant", "two_stages", "--json"))
    assert set(run["initial"]) == STATS
    first, second = run["stages"]
    assert STATS | {"objective", "value", "simulations", "stop_reason"} <= set(first)
    assert (first["objective"], first["value"]) == (
        "maximize mean(npv)",
        pytest.approx(first["mean"]),
    )
    assert second["value"] == second["min"] == min(second["npv"])
    assert run["simulations"] == first["simulations"] + second["simulations"]
    assert Path(run["controls"]).read_text().startswith("well,control,start_day,end_day,value,unit")
    assert answer(wag("resume", run["run_id"], "--json")) == run


def test_run_shows_progress_and_a_summary_and_draws_its_plots(tiny_study, wag, store):
    title = "[bold]A[/bold] [/x] :smile: field"
    tiny_study.write_text(tiny_study.read_text().replace("Three small realizations", title))
    status, out, err = wag("run", tiny_study, "--variant", "held_out")
    assert status == 0
    assert "stage 1/1  3/40  best mean(npv) $" in err
    assert out.startswith(f"{title}\n")
    for words in ("3 realizations", "2 held out", "Worst NPV", "STB", "Open it   wag ui"):
        assert words in out
    logged = {file.path for file in store._client.list_artifacts(store.find().run_id)}
    assert {"controls.csv", "convergence.png", "controls.png", "report.html"} < logged


def test_a_stage_that_breaks_its_constraint_is_never_shown_as_feasible(
    tiny_study, wag, store, no_reports, monkeypatch
):
    # A stage starts from feasible controls, so no small study ends like this by itself.
    monkeypatch.setattr("wagopt.runtime.optimize.goal.Goal.feasible", lambda goal, _: not goal.kept)
    finished = wag("run", tiny_study, "--variant", "two_stages", "--json")
    assert [stage["feasible"] for stage in answer(finished)["stages"]] == [True, False]
    assert "warning: stage 2 does not keep" in finished.err
    assert "Not feasible" in wag("resume", "latest").out
    tags = store.find().tags
    assert (tags["wag.feasible"], "Not feasible" in tags["wag.stage_2"]) == ("false", True)


@pytest.mark.parametrize("template", ["wag", "waterflood", "robust", "co2_flood"])
def test_init_writes_a_study_that_passes_its_check(project, wag, template):
    assert "wag run 'new field/study.wag'" in wag("init", "new field", "--template", template).out
    status, _, err = wag("check", "new field/study.wag")
    assert (status, "warning" in err) == (0, False)


def test_ui_refuses_a_port_that_is_in_use(project, wag):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = wag("ui", "--port", taken.getsockname()[1])
    assert status == 2
    assert "is in use" in err

import json

import pytest

import wagopt


def test_flows_gain_is_logged_beside_the_runs(flow, tiny_study, no_reports, store, wag):
    result = wagopt.run(tiny_study)
    found = json.loads(wag("verify", "--realizations", 1, "--json").out)
    on_flow = [
        wagopt.simulate(tiny_study, simulator="flow", controls=controls).realizations[0].npv
        for controls in (None, result.controls)
    ]
    assert found["realizations"] == [result.realizations[0]]
    assert found["run"]["gain"] == result.final.npv[0] - result.initial.npv[0]
    assert found["flow"]["gain"] == pytest.approx(on_flow[1] - on_flow[0], rel=1e-4)
    assert found["gain_kept"] == found["flow"]["gain"] / found["run"]["gain"]
    assert store.find(result.run_id).metrics["verify_flow_gain"] == found["flow"]["gain"]
    stored = json.loads(store.download(result.run_id, "verification.json").read_text())
    assert stored["format"] == 1 and stored["flow"]["final"]["npv"] == found["flow"]["final"]["npv"]

    assert f"Flow sees {found['gain_kept']:.1%} of" in wag("verify", "--realizations", 1).out
    steps = [step for key, step, _ in store.readings(result.run_id) if key == "verify_flow_gain"]
    assert sorted(steps) == [0, 1]
    assert "must lie in 1..3" in wag("verify", "--realizations", 4).err


def test_an_unfinished_run_is_refused(tiny_study, no_reports, wag):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wagopt.run(tiny_study, progress=interrupt)
    done = wag("verify")
    assert done.status == 2 and "has not finished; `wag resume" in done.err
    assert "best controls so far" in wag("export").err


@pytest.mark.parametrize("command", ["verify", "export"])
def test_the_wrong_folder_is_left_without_a_store(tmp_path, monkeypatch, wag, command):
    monkeypatch.chdir(tmp_path)
    assert "there are no runs" in wag(command).err and not list(tmp_path.iterdir())


def test_flow_takes_short_steps_unless_the_study_chose_its_own(
    tiny_study, no_reports, wag, monkeypatch
):
    def refuse(plan, *_):
        raise wagopt.UsageError(f"steps of {plan.execution.max_step:g} days")

    monkeypatch.setattr("wagopt.runtime.stored.verification.evaluate", refuse)
    wagopt.run(tiny_study)
    assert "steps of 60 days" in wag("verify").err
    tiny_study.write_text(tiny_study.read_text().replace("time_step = 60 days", ""))
    wagopt.run(tiny_study)
    assert "steps of 2 days" in wag("verify").err

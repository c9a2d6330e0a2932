from dataclasses import replace

import numpy as np
import pytest
from analytic import PUBLISHED, Bowls, control_space, stage, stored

from wagopt.compiler.plan.stages import Measure, Multiscale
from wagopt.runtime.optimize import IterationDone, Snapshot, StageDone, StartError

BOWLS = Bowls.random(control_space())
CVAR = Measure("cvar", "npv", 0.3)
BOTH = ["ss_stosag", "auto"]


def ranked(method, budget=150, **more):
    shared = {"method": method, "budget": budget} | more
    return stage(**shared), stage(CVAR, **shared)


def assert_same(one, other):
    assert one.snapshot().data == other.snapshot().data
    for name, array in one.snapshot().arrays.items():
        assert np.array_equal(array, other.snapshot().arrays[name], equal_nan=True)


@pytest.mark.parametrize("method", [*PUBLISHED, "auto"])
def test_the_budget_counts_every_simulation_and_is_never_exceeded(method):
    for extra in range(0, 120, 7):
        stages = [
            replace(each, budget=each.least_budget(5, first=index == 0) + extra)
            for index, each in enumerate(ranked(method, multiscale=[None, Multiscale()][extra % 2]))
        ]
        run = BOWLS.run(*stages)
        assert sum(map(len, run.batches)) == run.simulations
        for each, result in zip(stages, run.results, strict=True):
            assert result.iterations >= 1
            assert result.simulations <= each.budget


def test_a_budget_below_one_iteration_is_refused():
    with pytest.raises(ValueError, match="at least 15"):
        BOWLS.optimizer([stage(budget=14)])


@pytest.mark.parametrize("method", BOTH)
def test_events_report_rising_simulations_and_the_true_best(method):
    run = BOWLS.run(*ranked(method))
    iterations = [event for event in run.events if isinstance(event, IterationDone)]
    assert (iterations[0].iteration, iterations[0].simulations) == (0, 5)
    assert (np.diff([event.simulations for event in iterations]) > 0).all()
    assert (np.diff([event.value for event in iterations if event.stage == 0]) >= 0).all()
    assert [event.stage for event in run.events if isinstance(event, StageDone)] == [0, 1]
    for event in run.events:
        assert np.array_equal(event.best.values, BOWLS.values(event.best.logits))


@pytest.mark.parametrize("method", BOTH)
@pytest.mark.parametrize("multiscale", [None, Multiscale()])
def test_a_run_restored_after_every_iteration_equals_an_unbroken_one(method, multiscale):
    stages = ranked(method, 300, multiscale=multiscale)
    optimizer = BOWLS.optimizer(stages)
    while not optimizer.finished:
        if BOWLS.answer(optimizer)[1]:
            optimizer = BOWLS.optimizer(stages, stored(optimizer.snapshot()))
    assert_same(optimizer, BOWLS.run(*stages))


@pytest.mark.parametrize("method", BOTH)
def test_a_snapshot_after_any_batch_resumes_exactly(method):
    stages = ranked(method, 80)
    whole, optimizer = BOWLS.run(*stages), BOWLS.optimizer(stages)
    while not optimizer.finished:
        assert_same(BOWLS.run(*stages, snapshot=stored(optimizer.snapshot())), whole)
        BOWLS.answer(optimizer)


@pytest.mark.parametrize("method", BOTH)
def test_a_finished_run_goes_on_with_a_larger_budget(method):
    first, second = ranked(method, 60)
    short = BOWLS.run(first, second)
    longer = BOWLS.run(first, replace(second, budget=400), snapshot=stored(short.snapshot()))
    assert {event.stage for event in longer.events} == {1}
    assert longer.simulations == short.simulations + sum(map(len, longer.batches))
    assert longer.results[1].value > short.results[1].value


def test_more_budget_for_an_earlier_stage_runs_the_later_ones_again():
    first, second = ranked("ss_stosag", 60)
    short = BOWLS.run(first, second)
    longer = BOWLS.run(replace(first, budget=200), second, snapshot=short.snapshot())
    assert longer.results[0].value > short.results[0].value
    assert longer.events[0].simulations > short.simulations
    assert longer.events[-1].stage == 1


@pytest.mark.parametrize("method", BOTH)
@pytest.mark.parametrize("kept", [1, None])
def test_another_second_stage_starts_from_the_same_first_one(method, kept):
    first, second = ranked(method)
    other = replace(second, keeping=0.98)
    shared = BOWLS.run(first, other, snapshot=stored(BOWLS.run(first, second).snapshot(kept)))
    assert {event.stage for event in shared.events} == {1}
    assert_same(shared, BOWLS.run(first, other))


def test_a_snapshot_of_another_version_is_refused():
    with pytest.raises(ValueError, match="version 99"):
        BOWLS.optimizer([stage()], Snapshot({"version": 99}, {}))


def test_a_perturbation_depends_on_its_key_and_not_on_the_others():
    def perturbations(**settings):
        batch = BOWLS.run(stage(budget=30, **settings)).batches[1]
        return {(request.realization, request.logits.round(12).tobytes()) for request in batch}

    assert perturbations(ratio=0.4) < perturbations(ratio=1) < perturbations(ratio=3)
    assert not perturbations(seed=1) & perturbations(seed=2)


@pytest.mark.parametrize("method", BOTH)
def test_failed_simulations_slow_a_run_and_never_enter_its_result(method):
    rng = np.random.default_rng(3)
    run = BOWLS.run(
        *ranked(method, 800), fails=lambda request: request.logits.any() and rng.random() < 0.1
    )
    assert np.array_equal(run.best.values, BOWLS.values(run.best.logits))
    top = BOWLS.values(BOWLS.centres[:, 0].mean(axis=0))[:, 0].mean()
    assert top - run.results[0].value < 0.2 * (top - run.initial.of("npv").mean())


@pytest.mark.parametrize("method", BOTH)
def test_losing_the_worst_realization_does_not_pass_for_a_gain(method):
    worst = BOWLS.values(BOWLS.space.start)[:, 0].argmin()
    run = BOWLS.run(
        stage(method=method, budget=200), fails=lambda r: r.realization == worst and r.logits.any()
    )
    assert not run.results[0].improved


def test_a_start_that_fails_is_an_error_and_can_be_told_again():
    optimizer = BOWLS.optimizer([stage()])
    with pytest.raises(StartError) as error:
        BOWLS.answer(optimizer, fails=lambda request: request.realization == 3)
    assert error.value.realizations == [3]
    assert BOWLS.answer(optimizer)[1][0].iteration == 0


@pytest.mark.parametrize("method", BOTH)
def test_an_objective_that_ignores_the_controls_stops_as_flat(method):
    class Level(Bowls):
        def increments(self, realization, logits):
            return np.zeros((3, 4))

    (result,) = Level.random(control_space()).run(stage(method=method)).results
    assert (result.stop_reason, result.improved) == ("flat", False)


@pytest.mark.parametrize("method", BOTH)
def test_logits_stay_within_their_limit_when_the_optimum_lies_beyond(method):
    run = Bowls(control_space(), np.zeros((2, 3)), np.full((2, 3, 8), 30.0)).run(
        stage(method=method)
    )
    assert max(np.abs(request.logits).max() for batch in run.batches for request in batch) == 7
    assert run.best.logits.mean() > 6

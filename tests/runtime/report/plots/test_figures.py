"""What the plots show, read back from their figures."""

from dataclasses import replace
from itertools import combinations

import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from reports import STB, optimized, plan_of

from wagopt.dsl.units import Dimension, to_internal
from wagopt.runtime.report.plots import style
from wagopt.runtime.report.plots.allocation import allocation
from wagopt.runtime.report.plots.controls import controls
from wagopt.runtime.report.plots.convergence import convergence
from wagopt.runtime.report.plots.cycles import cycles
from wagopt.runtime.report.plots.distribution import distributions
from wagopt.runtime.report.plots.maps import maps
from wagopt.runtime.report.plots.overview import overview
from wagopt.runtime.report.plots.profiles import profiles
from wagopt.runtime.report.volumes import details

PLOTS = {
    "controls": lambda run: controls.figure(run.plan, run.schedule),
    "cycles": lambda run: cycles.figure(run.plan, run.schedule, run.after),
    "allocation": lambda run: allocation.figure(run.plan, details(run.after)),
    "maps": lambda run: maps.figure(run.plan, run.after[0].detail.oil_saturation),
    "overview": lambda run: overview.figure(run.plan, run.result),
}


@pytest.fixture(autouse=True)
def _our_style():
    with matplotlib.style.context(["default", style.SETTINGS]):
        yield


@pytest.fixture(scope="module")
def thirty_wells():
    wells = [
        f"{('producer', 'injector')[n % 2]} NORTH_FLANK_{n} at ({1 + 2 * (n % 7)}, {7 + n // 7})"
        for n in range(27)
    ]
    lines = "reservoir { grid = 13 x 11 x 2 }", "ensemble { realizations = 2 }", "let budget = 6"
    return optimized(plan_of(*lines, f"wells {{ {'; '.join(wells)} }}"))


def lines(axes):
    return {line.get_label(): line.get_xydata().T for line in axes.lines}


def title(axes):
    return axes.get_title("left")


@pytest.mark.parametrize("plot", PLOTS)
def test_with_thirty_wells_no_text_hides_another_or_leaves_the_picture(
    plot, thirty_wells, monkeypatch
):
    figure, boxes = PLOTS[plot](thirty_wells), []

    def note(text, renderer):
        if text.get_visible() and text.get_text():
            boxes.append((text.get_text(), Text.get_window_extent(text, renderer).padded(-1)))

    monkeypatch.setattr(Text, "draw", note)
    FigureCanvasAgg(figure).draw()
    assert any("NORTH_FLANK_" in text for text, _ in boxes)
    assert [(a, b) for (a, one), (b, two) in combinations(boxes, 2) if one.overlaps(two)] == []
    assert [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []


def test_maps_name_a_few_wells_in_place_and_show_each_layer(done):
    oil = done.after[0].detail.oil_saturation
    panels = {title(axes): axes for axes in PLOTS["maps"](done).axes}
    axes = panels["Remaining oil, layer 2"]
    assert axes.collections[0].get_array().filled() == pytest.approx(oil[1])
    assert {text.get_text(): tuple(text.xy) for text in axes.texts} == {
        "I1": pytest.approx((100, 100)),
        "P1": pytest.approx((900, 900)),
        "P2": pytest.approx((100, 900)),
    }
    assert (axes.get_xlabel(), len(panels)) == ("x (ft)", 4)


def test_convergence_follows_each_stage_from_where_the_last_one_ended(done):
    result = done.result
    first, second = map(lines, convergence.figure(result, done.plan.stages).axes)
    ends = 1e6 * first["mean(npv)"][1][[0, -1]], 1e6 * second["worst(npv)"][1][[0, -1]]
    assert ends[0] == pytest.approx([result.initial.mean, result.stages[0].values.mean])
    assert ends[1] == pytest.approx([result.stages[0].values.min, result.final.min])
    assert second["worst(npv)"][0][0] == first["mean(npv)"][0][-1]


def test_a_distribution_rises_by_one_realization_at_each_npv(done):
    (axes,) = distributions.figure({"End": done.result.final}, done.result.initial).axes
    npv, share = lines(axes)["Start"][:, 1:]
    assert 1e6 * npv == pytest.approx(sorted(done.result.initial.npv))
    assert (share, axes.get_xlabel()) == (pytest.approx([1 / 3, 2 / 3, 1]), "NPV (million $)")


def test_heat_maps_span_the_bounds_and_leave_out_the_other_half_cycle(done):
    meshes = {title(axes): axes.collections[0] for axes in PLOTS["controls"](done).axes}
    pressure = meshes["Producers: bottom-hole pressure"]
    psi = to_internal(1, "psi", Dimension.PRESSURE)
    assert pressure.get_array().filled() == pytest.approx(done.schedule.target[:, 1:].T / psi)
    assert pressure.get_clim() == pytest.approx((2500, 4500))
    assert meshes["Injectors: gas rate"].get_array().mask.tolist() == [[False, True, False, True]]
    valves = meshes["Valve 2, layer 2"].get_array().filled()
    assert valves == pytest.approx(done.schedule.valves[:, [1, 2, 0], 1].T)


def test_the_band_of_a_profile_runs_from_the_tenth_percentile_to_the_ninetieth(done):
    days, steady = np.array([0.0, 100.0]), np.array([[100 * STB, 0, 0, 0, 0]])
    after = [replace(done.after[0], days=days, volumes=n * steady) for n in range(11)]
    total, rate = profiles.figure(done.plan.units, (), after).axes
    band = rate.collections[0].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max(), rate.get_ylabel()) == (
        pytest.approx(1),
        pytest.approx(9),
        "STB/day",
    )
    assert lines(total)["As written, P50"][1] == pytest.approx([0, 500])

"""Each kind of value reads as what it says."""

from datetime import date
from pathlib import Path

import pytest
from pydantic import ValidationError

from wagopt.dsl import read_study
from wagopt.dsl.study.schedule import Sag
from wagopt.dsl.syntax.formatter import format_text


def test_quantities_are_converted_and_remember_their_text_and_place(study):
    reservoir = study().reservoir
    assert reservoir.cell == pytest.approx((30.48, 30.48, 9.144))
    assert reservoir.pressure == pytest.approx(310.264, rel=1e-6)
    assert (reservoir.written("top"), str(reservoir.place("top"))) == ("9000 ft", "base.wag:8:14")
    assert str(reservoir.place("grid", 1)) == "base.wag:6:19"


@pytest.mark.parametrize("price", ["$70/STB", "US$70.0/bbl", "$ 70 per STB"])
def test_the_dollar_sign_may_come_first(study, price):
    first = study(f"economics {{ oil_price = {price} }}").economics.oil_price
    assert first == study("economics { oil_price = 70 $/STB }").economics.oil_price
    assert format_text(f"let a = {price}", Path("a.wag")).startswith("let a = 70")


def test_a_study_is_frozen(study):
    with pytest.raises(ValidationError, match="frozen"):
        study().reservoir.top = 0


def test_the_cell_size_decides_the_units_of_results(study):
    assert study().units == "field"
    assert study("reservoir { cell = 8 x 8 x 4 m }").units == "metric"


def test_a_unit_at_the_end_serves_the_parts_that_have_none(study):
    reservoir = study("reservoir { cell = 1 km x 20 m; thickness = [1, 100 cm, 3] m }").reservoir
    assert (reservoir.cell, reservoir.thickness) == ((1000, 20), (1, 1, 3))


def test_a_fraction_may_be_a_percentage(study):
    assert study("reservoir { porosity = [20%, 0.1, 5 %] }").reservoir.porosity == (0.2, 0.1, 0.05)


def test_a_well_takes_the_blocks_settings_under_its_own(study):
    text = 'wells { producer "3 A" at (2, 3) layers 2 { diameter = 6 in }; diameter = 1 m }'
    first, *_, own = study(text).wells.wells
    assert (own.name, own.at, own.layers) == ("3 A", (2, 3), (2, 2))
    assert (first.diameter, own.diameter) == (1, pytest.approx(0.1524))


def test_a_stage_takes_the_optimizers_settings_under_its_own(study):
    first, second = study("optimizer { budget = 77 }").objective.stages
    assert [(s.optimizer.ratio, s.optimizer.budget) for s in (first, second)] == [(1, 77), (5, 77)]
    assert (second.keeping, second.measure.share) == (0.99, 0.25)


def test_a_start_on_a_bound_may_be_written_in_another_unit(study):
    text = "controls { vary gas_rate of I1 in 0..7 MMscf/day from 7000 Mscf/day }"
    vary = study(text).controls.statements[-1]
    assert vary.start == pytest.approx(vary.high)
    assert vary.start <= vary.high


def test_prices_may_change_over_time(study):
    economics = study("economics { oil_price = [500, 400 from 2 years] $/m3 }").economics
    assert economics.oil_price == ((0, 500), (730, 400))


def test_the_step_defaults_to_a_half_cycle_and_the_objective_to_the_mean(save, base):
    text = base.replace("step      = 180 days", "").replace("wag(cycles = 2", "sag(cycles = 4")
    read = read_study(save("s.wag", text[: text.index("objective")]))
    (stage,) = read.objective.stages
    assert (read.schedule.step, type(read.schedule.injection)) == (90, Sag)
    assert (stage.maximize, stage.measure.written()) == (True, "mean(npv)")
    assert not read.given("objective")


def test_a_deck_study_has_folders_pairs_and_a_date(save, tmp_path):
    for name in ("A.DATA", "r-10/K.INC", "r-2/K.INC", "r-notes.txt"):
        save(name)
    text = """
        reservoir { deck = "A.DATA" }
        ensemble { includes = folders("r-*") }
        wells { injector W = pair(water = B-1H, gas = "2G") }
        schedule { start = 2031-02-01; lifetime = 1 year; injection = wag(cycles = 1) }
        economics { oil_price = 1 $/m3 }
    """
    read = read_study(save("s.wag", text))
    (pair,) = read.wells.pairs
    assert read.ensemble.includes.paths == (tmp_path / "r-2", tmp_path / "r-10")
    assert (pair.name, pair.water, pair.gas) == ("W", "B-1H", "2G")
    assert (read.schedule.start, read.units, read.name) == (date(2031, 2, 1), None, "s")


def test_a_job_queue_takes_no_text_that_a_shell_would_interpret(study, errors):
    queue = study('execution { executor = pbs(queue = "long", walltime = 6 h) }').execution.executor
    assert (queue.system, queue.queue, queue.walltime) == ("pbs", "long", 0.25)
    (error,) = errors('execution { executor = slurm(queue = "a; ls") }')
    assert error.startswith("s.wag:2:38: queue needs text such as")


@pytest.mark.parametrize(
    ("name", "realizations", "controls"),
    [("channel/robust", 15, 4), ("channel/waterflood", None, 3), ("egg/egg", None, 2),
     ("egg/egg_deck", None, 2), ("spe/spe1", None, 2)],
)  # fmt: skip
def test_the_benchmark_studies_read_as_written(shared_cases, name, realizations, controls):
    read = read_study(shared_cases / f"{name}.wag")
    assert read.name == name.partition("/")[2]
    assert (read.ensemble.realizations, len(read.controls.statements)) == (realizations, controls)
    assert read.warnings == ()

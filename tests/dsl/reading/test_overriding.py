"""`include`, `variant`, `let` and `--set`."""

import pytest

from wagopt.dsl import read_study


def test_a_block_written_again_overrides_setting_by_setting(study):
    optimizer = study("optimizer { ratio = 3:1 }").optimizer
    assert (optimizer.ratio, optimizer.method) == (3, "ss_stosag")


def test_a_later_objective_replaces_the_earlier_whole(study):
    (stage,) = study("objective { minimize std(oil_produced) }").objective.stages
    assert (stage.maximize, stage.measure.statistic) == (False, "std")


def test_a_later_well_replaces_its_namesake_in_place(study):
    wells = study("wells { injector p1 at (2, 2); producer P3 at (3, 3) }").wells.wells
    assert [(w.name, w.injector) for w in wells] == [
        ("p1", True),
        ("P2", False),
        ("I1", True),
        ("P3", False),
    ]


def test_a_later_block_may_say_a_control_again_and_one_block_may_make_an_exception(study):
    text = "controls { fix bhp of producers at 200 bar; fix bhp of P1 at 210 bar }"
    *_, group, exception = study(text).controls.statements
    assert (group.wells, exception.wells, exception.block) == ("producers", ("P1",), 1)


@pytest.mark.parametrize(
    ("first", "second"), [("P1", "producers"), ("P1, P2", "p2"), ("I1", "all")]
)
def test_one_block_may_not_undo_its_own_statement(errors, first, second):
    (error,) = errors(f"controls {{\nfix icv of {first} at 1\nfix icv of {second} at 0 }}")
    assert error == f"s.wag:4:1: `icv of {first}` is set twice"


def test_the_study_line_and_parameters_beat_a_later_includes(save, base):
    save("base.wag", base)
    study = read_study(save("s.wag", 'study mine\nlet sigma = 0.5\ninclude "base.wag"'))
    assert (study.name, study.title, study.optimizer.perturbation) == ("mine", "mine", 0.5)


def test_a_setting_lost_to_a_later_include_is_warned_of(save, base):
    save("base.wag", base)
    study = read_study(save("s.wag", 'optimizer { ratio = 3:1 }\ninclude "base.wag"'))
    (warning,) = study.warnings
    assert study.optimizer.ratio == 1
    assert warning.message == "`ratio` is overridden by base.wag:53:3, which is included later"


def test_a_variant_applies_only_when_picked(study):
    text = "variant big { let sigma = 1; ensemble { realizations = 9 } }\n"
    text += "ensemble { realizations = 5 }"
    assert study(text).ensemble.realizations == 5
    assert study(text, variant="base").variant is None
    big = study(text, variant="BIG")
    assert (big.variant, big.ensemble.realizations, big.optimizer.perturbation) == ("big", 9, 1)
    assert study(text, variant="big", overrides={"sigma": "2"}).optimizer.perturbation == 2


def test_a_variant_may_be_called_base(study):
    assert study("variant base { optimizer { seed = 9 } }", variant="base").optimizer.seed == 9


def test_a_mistake_in_a_variant_that_is_not_picked_is_an_error_but_its_files_may_be_missing(
    study, errors
):
    assert errors("variant v { optimizer { sed = 1 } }") == [
        "s.wag:2:25: `optimizer` has no setting `sed`"
    ]
    assert study('variant v { reservoir { active = file("none") } }').variants == ("v",)


def test_an_overridden_setting_must_be_well_written_but_needs_no_file(study, errors):
    assert (
        study('reservoir { active = file("none") }\nreservoir { active = off }').reservoir.active
        is None
    )
    assert len(errors("reservoir { top = 1 psi }\nreservoir { top = 1 m }")) == 1


@pytest.mark.parametrize(
    ("how", "error"),
    [
        ({"variant": "v"}, "--variant:1:1: the study has no variant `v`"),
        ({"overrides": {"sigm": "1"}}, "--set:1:1: the study has no parameter `sigm`"),
        ({"overrides": {"sigma": ""}}, "--set:1:7: expected a value after `=`"),
        ({"overrides": {"sigma": "1; let a = 2"}}, "--set:1:1: `--set` takes one `name=value`"),
        (
            {"overrides": {"sigma": "1 m"}},
            "base.wag:52:18: perturbation takes no unit, but found `1 m`",
        ),
    ],
)
def test_a_wrong_option_is_refused_by_name(errors, how, error):
    assert errors(**how) == [error]


def test_a_parameter_can_stand_for_any_value_or_part_of_one(study):
    read = study("""
        let n = 12; let high = 300; let north = P1, P2; let k = enopt; let s = 5
        let geology = gaussian(mean_lnk = 5, std_lnk = 1, range = high m, seed = s)
        reservoir { grid = n x n x 3 }
        ensemble { permeability = geology }
        controls { vary bhp of north in 100..high bar from 200 bar }
        optimizer { method = k; ratio = s:1 }
    """)
    vary, geology = read.controls.statements[-1], read.ensemble.permeability
    assert (read.reservoir.grid, geology.range, geology.seed) == ((12, 12, 3), (300,), 5)
    assert (vary.wells, vary.low, vary.high) == (("P1", "P2"), 100, 300)
    assert (read.optimizer.method, read.optimizer.ratio) == ("enopt", 5)
    assert read.warnings == ()


def test_a_parameter_may_share_its_name_with_a_keyword_or_a_well(study):
    read = study("""
        let gas = 5 m3/day; let p1 = 200 bar; let log = 3; let fix = 4
        controls { fix gas_rate of I1 at gas; fix bhp of P1 at p1 }
        optimizer { seed = log; budget = fix }
    """)
    assert read.schedule.injection.first == "gas"
    assert [(s.wells, s.value) for s in read.controls.statements[-2:]] == [
        (("I1",), 5),
        (("P1",), 200),
    ]
    assert (read.optimizer.seed, read.optimizer.budget) == (3, 4)


def test_a_parameter_that_nothing_uses_is_warned_of(study):
    (warning,) = study("let spare = 1\nlet a = 2\nvariant v { optimizer { seed = a } }").warnings
    assert str(warning).startswith("s.wag:2:5: warning: `spare` is never used")


def test_a_parameter_may_not_be_declared_twice_in_a_file_or_by_itself(errors):
    assert errors("let sigma = 1\nlet sigma = 2") == ["s.wag:3:5: `sigma` is declared twice"]
    assert errors("let a = b\nlet b = a") == ["s.wag:2:9: `b` is defined by itself"]


def test_paths_start_from_the_file_that_names_them_and_from_the_working_directory_for_set(
    study, save, tmp_path
):
    save("parts/cells.wag", 'let cells = "ACT.INC"')
    save("parts/ACT.INC")
    save("OTHER.INC")
    text = 'include "parts/cells.wag"\nreservoir { active = file(cells) }'
    assert study(text).reservoir.active.path == tmp_path / "parts/ACT.INC"
    changed = study(text, overrides={"cells": '"OTHER.INC"'})
    assert changed.reservoir.active.path == tmp_path / "OTHER.INC"
    assert set(changed.sources) == {tmp_path / n for n in ("s.wag", "base.wag", "parts/cells.wag")}

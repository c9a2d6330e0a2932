import pytest

from wagopt.dsl import read_study

LETS = """
let low = 2500 psi; let n = 4; let r = 1:1; let keep = 99%
controls { vary bhp of P1 in low..4500 psi from 4000 psi }
ensemble { realizations = n }
objective { maximize mean(npv); then maximize worst(npv) keeping keep { ratio = r } }
variant wide { ensemble { kv_kh = 1 } }
"""


def test_listed_values_are_texts_that_set_accepts(study):
    text = LETS + "sweep { low in [2000, 3000] psi; variant in [base, WIDE]; repeats = 2 }"
    low, variants = study(text).sweep.axes
    assert (low.values, variants.values) == (("2000 psi", "3000 psi"), ("base", "wide"))
    vary = study(text, overrides={"low": low.values[0]}).controls.statements[-1]
    assert vary.written("low") == "2000 psi"


@pytest.mark.parametrize(
    ("axis", "point", "text"),
    [
        ("sigma in 1..10 log", 2.5, "2.5"),
        ("n in 2..8", 3.0, "3"),
        ("low in 2000..3000 psi", 2100.5, "2100.5 psi"),
        ("low in 2000..3000 psi", 2100.0, "2100 psi"),
        ("keep in 90..100%", 92.5, "92.5%"),
        ("r in 1:1..15:1", 4.0, "4:1"),
    ],
)
def test_a_point_of_a_range_is_whole_only_where_the_study_needs_that(study, axis, point, text):
    source = LETS + f"sweep {{ {axis}; trials = 5 }}"
    (span,) = study(source).sweep.axes
    assert (span.text(point), span.log) == (text, axis.endswith("log"))
    assert study(source, overrides={span.name: text}).parameters[span.name] == text


def test_a_later_sweep_block_replaces_axes_by_name(study):
    sweep = study(LETS + "sweep { n in [2, 3]; sigma in [1] }\nsweep { n in [5] }").sweep
    assert [(axis.name, axis.values) for axis in sweep.axes] == [("n", ("5",)), ("sigma", ("1",))]


def test_a_miswritten_value_is_an_error_and_one_out_of_range_a_warning(study, errors):
    assert errors(LETS + "sweep { low in [2000 psi, 3 m] }") == [
        "s.wag:8:27: bhp needs a pressure, but `3 m` is a length"
    ]
    (warning,) = study(LETS + "sweep { low in [2000, 4200] psi }").warnings
    assert warning.message.startswith("trials with this value may fail: the start `4000 psi`")


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ("", "`sweep` has nothing to try"),
        ("sigma in [1, 1]", "`1` is listed twice"),
        ("sigma in [1] log", "`log` is for a range, not a list"),
        ("sigma in 0..1 log; trials = 2", "a `log` range must lie above 0"),
        ("low in 100 bar..3000 psi; trials = 2", "both ends of a swept range need the same unit"),
        (
            "sigma in [1]; prune = on",
            "`prune` is for a sweep over a range; lists are tried in full",
        ),
        ("variant in [narrow]", "the study has no variant `narrow`"),
    ],
)
def test_a_sweep_that_cannot_be_run_is_refused(errors, sweep, message):
    (error,) = errors(LETS + f"sweep {{ {sweep} }}")
    assert error.endswith(f": {message}")


def test_a_swept_path_starts_from_the_sweeps_file(save, base, tmp_path):
    save("case/A.INC")
    save("case/B.INC")
    lines = 'let f = "A.INC"\nreservoir { active = file(f) }\nsweep { f in ["A.INC", "B.INC"] }'
    path = save("case/s.wag", base + lines)
    value = read_study(path).sweep.axes[0].values[1]
    assert read_study(path, overrides={"f": value}).reservoir.active.path == tmp_path / "case/B.INC"

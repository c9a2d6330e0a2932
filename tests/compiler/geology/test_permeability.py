import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

from wagopt.compiler import compile_study
from wagopt.compiler.geology.channels import channel_cells
from wagopt.compiler.geology.gaussian import GaussianField
from wagopt.compiler.geology.map import Map
from wagopt.dsl import read_study

WIDE = "reservoir { grid = 30 x 30 x 2 }\n"


def fields(plan):
    return np.array([member.reservoir.permeability for member in plan.realizations])


def test_a_gaussian_field_has_the_spherical_covariance_along_and_across_its_azimuth():
    field = GaussianField(Map(40, 40, 10.0, 10.0), (100 * 2**0.5, 40 * 2**0.5), azimuth=135)
    random = np.random.default_rng(0)
    draws = np.array([field.draw(random) for _ in range(400)])
    assert draws.var() == pytest.approx(1, abs=0.03)
    for lag in (2, 5, 12):
        along = (draws[:, lag:, :-lag] * draws[:, :-lag, lag:]).mean()
        across = (draws[:, lag:, lag:] * draws[:, :-lag, :-lag]).mean()
        h = np.minimum([lag / 10, lag / 4], 1)
        assert_allclose([along, across], 1 - 1.5 * h + 0.5 * h**3, atol=0.03)
    assert (draws[:, 0] * draws[:, -1]).mean() == pytest.approx(0, abs=0.05)  # no wrapping round


def test_gaussian_settings_give_the_level_and_spread(compiled):
    model = "gaussian(mean_lnk = 5, std_lnk = 0.3, range = 200 m)"
    plan = compiled(WIDE + f"ensemble {{ realizations = 20; permeability = {model} }}")
    logs = np.log(fields(plan)[:, 0])
    assert (logs.mean(), logs.std()) == pytest.approx((5, 0.3), abs=0.02)


@pytest.mark.parametrize(
    "model", ["channels(seed = {})", "gaussian(mean_lnk = 5, std_lnk = 1, range = 99 m, seed = {})"]
)
def test_a_realization_depends_on_the_seed_but_not_on_how_many_are_asked_for(compiled, model):
    def ensemble(count, seed):
        return fields(
            compiled(f"ensemble {{ realizations = {count}; permeability = {model.format(seed)} }}")
        )

    few, many = ensemble(2, 7), ensemble(5, 7)
    assert (few == many[:2]).all()
    assert (few[0] != few[1]).all()
    assert (few != ensemble(2, 8)).all()


@pytest.mark.parametrize(("azimuth", "axis"), [(90, 1), (0, 0)])
def test_sand_joins_opposite_faces_along_the_azimuth(azimuth, axis):
    for seed in range(20):
        sand = channel_cells(Map(25, 25, 30.0, 30.0), 3, None, azimuth, np.random.default_rng(seed))
        bodies, _ = ndimage.label(sand)
        assert set(bodies.take(0, axis)) & set(bodies.take(-1, axis)) - {0}


def test_channel_settings_give_the_amount_of_sand_and_the_contrast(compiled):
    def top_layers(settings):
        model = f"channels(sand = 5000 mD, background = 5 mD, {settings})"
        return fields(compiled(WIDE + f"ensemble {{ realizations = 9; permeability = {model} }}"))[
            :, 0, 0
        ]

    one = top_layers("count = 1, width = 80 m")
    assert np.median(one[one > 150]) == pytest.approx(5000, rel=0.2)
    assert np.median(one[one < 150]) == pytest.approx(5, rel=0.2)
    for more in ("count = 2, width = 80 m", "count = 1, width = 160 m"):
        assert (top_layers(more) > 150).mean() == pytest.approx(2 * (one > 150).mean(), rel=0.2)
    assert (top_layers("count = 1, width = 80 m, azimuth = 0 deg") != one).any()


def test_channels_resemble_the_channel_cases_own_geology(channel):
    own, generated = (
        np.log(fields(compile_study(read_study(channel / name)))[:, 0])
        for name in ("co2_wag.wag", "robust.wag")
    )
    assert (generated.mean(), generated.std()) == pytest.approx((own.mean(), own.std()), abs=0.2)


def test_files_are_taken_in_natural_order_and_named_by_what_sets_them_apart(compiled):
    files = {f"r-{n}/K.INC": f"PERMX\n24*{n} /\nPERMZ\n24*7 /" for n in (10, 2, 1)}
    plan = compiled('ensemble { permeability = files("r-*/K.INC"); realizations = 2 }', files)
    assert [member.name for member in plan.realizations] == ["r-1", "r-2"]
    assert fields(plan)[:, :, 0, 0, 0].tolist() == [[1, 1, 7], [2, 2, 7]]


def test_kv_kh_replaces_the_files_permz_and_layer_factors_scale_every_direction(compiled):
    plan = compiled(
        'ensemble { permeability = files("K.INC"); kv_kh = 0.5; layer_factors = [1, 0.1] }',
        {"K.INC": "PERMX\n24*100 /\nPERMY\n24*30 /\nPERMZ\n24*7 /"},
    )
    assert_allclose(fields(plan)[0, :, :, 0, 0], [[100, 10], [30, 3], [50, 5]])


def test_a_whole_grid_export_with_markers_in_inactive_cells_reads_like_a_clean_file(compiled):
    export = (
        "-- Generated [\n-- Format : ECLIPSE keywords (ASCII)\n-- Generated ]\nNOECHO\n"
        "MAPUNITS\n METRES /\nMAPAXES\n 0 1 0 0 1 0 /\nGRIDUNIT\n 'METRES' /\n"
        "SPECGRID\n 4 3 2 1 F /\n"
        "ACTNUM -- Generated\n 1 0 22*1 /\nPERMX -- Generated\n 50 -999 22*50 /\n"
        "PORO\n 0.1 -999 0 21*0.1 /\nNTG\n 24*1 /\nSATNUM\n 24*1 /\nECHO\n"
    )
    plan = compiled(
        'reservoir { active = file("G.GRDECL"); porosity = file("G.GRDECL") }\n'
        'ensemble { permeability = files("G.GRDECL"); kv_kh = 1 }',
        {"G.GRDECL": export.replace("\n", "\r\n").encode("utf-16")},
    )
    reservoir = plan.realizations[0].reservoir
    assert reservoir.permeability[0, 0, 0].tolist() == [50, 0, 0, 50]
    assert_allclose(reservoir.pore_volume[0, 0], [2000, 0, 0, 2000])
    assert reservoir.grid.active.sum() == 22


@pytest.mark.parametrize(("ratio", "vertical"), [("", [0.1, 0.5]), ("kv_kh = 0.3", [0.3, 0.3])])
def test_a_file_may_copy_and_scale_its_arrays(compiled, ratio, vertical):
    kx = np.arange(1.0, 25).reshape(2, 3, 4)
    text = (
        f"PERMZ\n{' '.join(map(str, kx.flat))} /\n"
        "COPY\n 'PERMZ' 'PERMX' 1 4 1 3 1 2 /\n permx permy /\n/\n"
        "MULTIPLY\n PERMZ 0.1 /\n PERMZ 5 4* 2 2 /\n PERMY 2 /\n/\n"  # the box carries on
        "EQUALS\n FIPNUM 2 /\n PERMY 7 1 1 1 1 1 1 /\n/\nADD\n PERMY 1 /\n/\n"
    )
    plan = compiled(f'ensemble {{ permeability = files("k.inc"); {ratio} }}', {"k.inc": text})
    ky = kx * [[[1]], [[2]]] + 1
    ky[0, 0, 0] = 8
    expected = [kx, ky, kx * np.reshape(vertical, (2, 1, 1))]
    assert_allclose(fields(plan)[0], expected)

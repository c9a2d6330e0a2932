import numpy as np
import pytest
from decks import DECK, ON_FLOW, before, compiled, edited, field_totals, marked, refusals, simulated

PERMX = "PERMX\n  20*300 20*60 20*150 /\n"
ENSEMBLE = 'ensemble { includes = folders("r-*") }\n'


def including(name):
    return edited((PERMX, f"INCLUDE\n  {name} /\n"))


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def permeabilities(plan):
    return [member.reservoir.permeability[0, 0, 0, 0] for member in plan.realizations]


@pytest.mark.parametrize(
    "name", ["'in here/PERM.INC'", r"'IN HERE\perm.inc'", "'./in here/PERM.INC'", "'$D/PERM.INC'"]
)
def test_an_include_is_found_as_windows_and_paths_spell_it(tmp_path, name):
    put(tmp_path / "in here" / "PERM.INC", "PERMX\n60*77 /")
    deck = edited(before("UNIFOUT", "PATHS\n 'D' 'in here' /\n/"), deck=including(name))
    assert permeabilities(compiled(tmp_path, deck)) == [77]


def test_each_folder_stands_in_for_the_include_of_the_same_name(tmp_path):
    put(tmp_path / "include" / "PERM.INC", "PERMX\n60*1 /")
    put(tmp_path / "r-2" / "PERM.INC", "PERMX\n60*2 /")
    put(tmp_path / "r-10" / "include" / "PERM.INC", "PERMX\n60*10 /")
    plan = compiled(tmp_path, including("include/PERM.INC"), ENSEMBLE)
    assert [member.name for member in plan.realizations] == ["r-2", "r-10"]
    assert permeabilities(plan) == [2, 10]
    first, second = (member.reservoir for member in plan.realizations)
    assert first.grid is second.grid and first.fluid is second.fluid
    only_one = ENSEMBLE + "ensemble { realizations = 1 }"
    assert permeabilities(compiled(tmp_path, including("include/PERM.INC"), only_one)) == [2]


def test_an_alias_may_hold_a_hyphen(tmp_path):
    put(tmp_path / "in" / "PERM.INC", "PERMX\n60*77 /")
    paths = before("UNIFOUT", "PATHS\n 'MY' 'out' /\n 'MY-GRID' 'in' /\n/")
    deck = edited(paths, deck=including("'$MY-GRID/PERM.INC'"))
    assert permeabilities(compiled(tmp_path, deck)) == [77]


def test_a_section_may_begin_in_an_include(tmp_path):
    put(tmp_path / "A.INC", "SUMMARY\nFOPR\n")
    put(tmp_path / "B.INC", "WBHP\n P1\n P2\n/\nSCHEDULE\n")
    deck = edited(
        ("SUMMARY\n", "INCLUDE\n A.INC /\nWOPR\n END\n/\n"), ("SCHEDULE\n", "INCLUDE\n B.INC /\n")
    )
    assert len(compiled(tmp_path, deck).wells) == 3


def test_a_realizations_files_stand_in_at_any_depth_as_ert_lays_them_out(tmp_path):
    model = tmp_path / "model"
    put(tmp_path / "include" / "ROCK.INC", "INCLUDE\n '../include/grid/PERM.INC' /")
    put(tmp_path / "include" / "grid" / "PERM.INC", "PERMX\n60*1 /")
    put(model / "r-1" / "eclipse" / "include" / "grid" / "PERM.INC", "PERMX\n60*2 /")
    put(model / "r-2" / "rms" / "output" / "perm.inc", "PERMX\n60*3 /")
    plan = compiled(model, including("'../include/ROCK.INC'"), ENSEMBLE)
    assert permeabilities(plan) == [2, 3] and not plan.warnings


@pytest.mark.parametrize("own", ["a", "b"])
def test_of_two_includes_with_one_name_a_file_replaces_that_in_its_subfolder(tmp_path, own):
    put(tmp_path / "a" / "X.INC", "PERMX\n60*1 /")
    put(tmp_path / "b" / "X.INC", "MULTIPLY\n PERMX 10 /\n/")
    put(tmp_path / "r-1" / own / "X.INC", (tmp_path / own / "X.INC").read_text().replace("1", "2"))
    deck = including("'a/X.INC' /\nINCLUDE\n 'b/X.INC'")
    assert permeabilities(compiled(tmp_path, deck, ENSEMBLE)) == [20]


def test_two_files_that_could_stand_in_for_one_are_refused(tmp_path):
    for iteration in ("iter-0", "iter-1"):
        put(tmp_path / "r-1" / iteration / "PERM.INC", PERMX)
    (error,) = refusals(tmp_path, including("PERM.INC"), ENSEMBLE)
    assert "iter-0" in error.message and "iter-1" in error.message


@pytest.mark.parametrize("stray", ["old/PERM.INC", "PORO.INC", "model/SMALL.DATA"])
def test_a_realizations_file_that_is_not_used_is_pointed_out(tmp_path, stray):
    for name in ("PERM.INC", "run.log", stray):
        put(tmp_path / "r-1" / name, PERMX)
    (warning,) = compiled(tmp_path, including("PERM.INC"), ENSEMBLE).warnings
    assert f"{stray}` stands in for no include" in warning.message


def test_a_folder_that_replaces_nothing_is_refused(tmp_path):
    put(tmp_path / "PERM.INC", PERMX)
    put(tmp_path / "r-1" / "PERMX.INC", PERMX)
    (error,) = refusals(tmp_path, including("PERM.INC"), ENSEMBLE)
    assert "no file in" in error.message and "r-1" in error.message


def test_a_folder_that_lacks_what_the_others_have_is_pointed_out(tmp_path):
    for folder in (".", "r-1"):
        put(tmp_path / folder / "NTG.INC", "NTG\n60*1 /")
    for folder in ("r-1", "r-2"):
        put(tmp_path / folder / "PERM.INC", PERMX)
    deck = edited(before("PROPS", "INCLUDE\n NTG.INC /"), deck=including("PERM.INC"))
    (warning,) = compiled(tmp_path, deck, ENSEMBLE).warnings
    assert warning.message.startswith("r-2 has no `NTG.INC`")


def test_an_error_in_a_stand_in_names_that_file_and_line(tmp_path):
    put(tmp_path / "r-1" / "PERM.INC", PERMX)
    put(tmp_path / "r-2" / "PERM.INC", "PERMX\n30*100\n-5 29*100 /")
    (error,) = refusals(tmp_path, including("PERM.INC"), ENSEMBLE)
    assert (error.place.file.parent.name, error.place.line, marked(error)) == ("r-2", 3, "-5")


@pytest.mark.parametrize(
    ("name", "cause"), [("SMALL.DATA", "includes itself"), ("NONE.INC", "there is no file")]
)
def test_a_bad_include_is_refused_where_it_is_named(tmp_path, name, cause):
    (error,) = refusals(tmp_path, including(name))
    assert cause in error.message and marked(error) == name


def test_the_hash_covers_a_stand_in(tmp_path):
    hashes = set()
    for value in (1, 2):
        put(tmp_path / "r-1" / "PERM.INC", f"PERMX\n60*{value} /")
        hashes.add(compiled(tmp_path, including("PERM.INC"), ENSEMBLE + ON_FLOW).hash)
    assert len(hashes) == 2


def test_flow_runs_each_realization_and_touches_none_of_the_users_files(tmp_path, flow):
    folder = tmp_path / 'Ana\'s "field" $HOME; x'
    put(folder / "r-1" / "PERM.INC", "PERMX\n60*1 /")
    put(folder / "r-2" / "PERM.INC", PERMX)
    plan = compiled(folder, including("PERM.INC"), ENSEMBLE + ON_FLOW)
    files = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    tight, usual = (field_totals(simulated(plan, realization=index)) for index in (0, 1))
    assert files == {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    np.testing.assert_allclose(usual, field_totals(simulated(compiled(tmp_path, DECK, ON_FLOW))))
    assert tight[0] < usual[0] / 2


def test_each_realization_may_have_its_own_tables_and_a_state_that_follows_its_rock(tmp_path):
    for number, porosity in ((1, 0.25), (2, 0.3)):
        put(tmp_path / f"r-{number}" / "PORO.INC", f"PORO\n 60*{porosity} /")
        put(tmp_path / f"r-{number}" / "ROCK.INC", f"ROCK\n 4000 {number}E-6 /")
    given = "PRESSURE\n 60*4000 /\nSGAS\n 60*0 /\nRS\n 60*0.5 /\nCOPY\n PORO SWAT /\n/\n"
    deck = edited(
        ("PORO\n  60*0.2 /", "INCLUDE\n PORO.INC /"),
        (DECK[DECK.index("\nEQUIL") : DECK.index("\nSUMMARY")], f"\n{given}"),
    )
    first, second = (each.reservoir for each in compiled(tmp_path, deck, ENSEMBLE).realizations)
    assert [each.initial.water_saturation.max() for each in (first, second)] == [0.25, 0.3]
    assert first.fluid is second.fluid
    deck = edited(("ROCK\n  4000 4E-6 /", "INCLUDE\n ROCK.INC /"), deck=deck)
    first, second = (each.reservoir for each in compiled(tmp_path, deck, ENSEMBLE).realizations)
    assert second.fluid.rock_compressibility == pytest.approx(2 * first.fluid.rock_compressibility)

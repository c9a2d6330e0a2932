from pathlib import Path

from wagopt.dsl.files.paths import expand, locate


def test_a_path_written_on_windows_finds_its_file(save):
    path = save("Include/PERMX.INC")
    assert locate(Path(), r"include\permx.inc").samefile(path)


def test_globs_sort_naturally_and_skip_hidden_files(save):
    for name in ("r-10/K.INC", "r-2/K.INC", "R-3/k.inc", ".r-1/K.INC", "r-4/OTHER.INC"):
        save(name)
    assert [path.parent.name for path in expand(Path(), "*/K.INC")] == ["r-2", "R-3", "r-10"]


def test_two_stars_match_folders_at_any_depth(save):
    paths = [save(name) for name in ("a/K.INC", "a/2/deep/K.INC", "a/10/K.INC")]
    assert expand(Path(), "a/**/K.INC") == paths


def test_a_folder_whose_name_looks_like_a_glob_is_taken_literally(save):
    path = save("run [old]/K1.INC")
    assert expand(Path(), "run [old]/K*.INC") == [path]

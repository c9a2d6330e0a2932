UNTIDY = "optimizer{seed=1 # Müller\r\n}"
TIDY = "optimizer {\n  seed = 1  # Müller\n}\n"


def test_fmt_rewrites_the_studies_of_a_folder_as_utf8(wag, tmp_path):
    study, record = tmp_path / "a b.wag", tmp_path / "mlruns" / "study.wag"
    record.parent.mkdir()
    for path in (study, record):
        path.write_bytes(UNTIDY.encode("utf-16"))
    study.chmod(0o640)
    assert wag("fmt", tmp_path).status == 0
    assert study.read_bytes() == TIDY.encode()
    assert study.stat().st_mode & 0o777 == 0o640
    assert record.read_bytes() == UNTIDY.encode("utf-16")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a b.wag", "mlruns"]


def test_check_changes_nothing_and_fails_only_for_an_untidy_study(wag, tmp_path):
    study = tmp_path / "s.wag"
    study.write_bytes(UNTIDY.encode())
    assert wag("fmt", "--check", study) == (1, "", f"Would reformat {study}\n")
    assert study.read_bytes() == UNTIDY.encode()
    study.write_bytes(TIDY.encode())
    assert wag("fmt", "--check", study) == (0, "", "")


def test_a_study_with_a_syntax_error_is_left_alone_and_the_others_are_formatted(wag, tmp_path):
    (tmp_path / "a.wag").write_text("optimizer {")
    (tmp_path / "b.wag").write_bytes(UNTIDY.encode())
    status, _, err = wag("fmt", tmp_path)
    assert status == 2
    assert "a.wag:1:11: error: this `{` is never closed" in err
    assert (tmp_path / "a.wag").read_text() == "optimizer {"
    assert (tmp_path / "b.wag").read_bytes() == TIDY.encode()


def test_a_link_stays_a_link(wag, tmp_path):
    (tmp_path / "real.wag").write_bytes(UNTIDY.encode())
    (tmp_path / "link.wag").symlink_to("real.wag")
    wag("fmt", tmp_path / "link.wag")
    assert (tmp_path / "link.wag").is_symlink()
    assert (tmp_path / "real.wag").read_bytes() == TIDY.encode()

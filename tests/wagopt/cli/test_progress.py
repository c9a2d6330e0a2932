import sys

from wagopt.cli.progress import RunProgress
from wagopt.runtime.origin import Origin
from wagopt.runtime.run.lifecycle import advance_run, create_run
from wagopt.runtime.stored.compiling import compile_origin


def test_a_terminal_gets_a_bar_with_the_best_value_and_the_time_left(
    tiny_study, store, no_reports, capsys, monkeypatch
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "120")
    origin = Origin(tiny_study)
    plan = compile_origin(origin, lambda: store)
    with RunProgress(plan, "[red]trial") as progress:

        def listener(event):
            progress(event)
            progress._bar.refresh()

        advance_run(store, create_run(store, plan, origin), plan, listener=listener)
    out, err = capsys.readouterr()
    assert out == ""
    for words in ("[red]trial  stage 1/1", "━", "20/40  best mean(npv) $", " s left"):
        assert words in err

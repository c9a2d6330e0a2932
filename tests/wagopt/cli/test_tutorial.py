"""The tutorial, step by step as it is written, but on a tenth of its budgets."""

import re
import shlex
from pathlib import Path

PAGE = Path(__file__).parents[3] / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def cheaper(text):
    return re.sub(r"(budget[ =]+\d+)0\b", r"\1", text)


def test_every_step_works(project, wag, monkeypatch, no_reports):
    study, shown = Path("study.wag"), {}
    for language, text in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if language == "wag":
            study.write_text(study.read_text() + text)
        elif language == "":
            assert all(part in study.read_text() for part in text.split("\n\n"))
        for line in text.splitlines() if language == "sh" else ():
            program, *arguments = shlex.split(cheaper(line))
            if program == "cd":
                (project / "mlruns").rename(project / arguments[0] / "mlruns")
                monkeypatch.chdir(arguments[0])
                study.write_text(cheaper(study.read_text()))
            elif arguments != ["ui"]:  # which serves until it is stopped, and has its own test
                status, shown[arguments[0]], err = wag(*arguments)
                assert (status, "warning" in err) == (0, False), f"{line}\n{err}"
    assert "208 controls" in shown["plan"] and "2031-06-03" in shown["plan"]
    assert "2 MMscf/day" in shown["compare"]
    assert "5 held out" in shown["run"]
    assert "GCONPROD" in Path("TERTIARY_WAGOPT.SCH").read_text()
    assert "max_gas_production" in shown["run"] and "co2_recycling" in Path("best.csv").read_text()

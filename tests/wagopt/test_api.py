import re
import shutil
from pathlib import Path

import pytest

import wagopt

PAGE = Path(__file__).parents[2] / "docs" / "api.md"


def test_every_public_name_loads_and_is_documented():
    page = PAGE.read_text(encoding="utf-8")
    for name in wagopt.__all__:
        assert getattr(wagopt, name).__name__ == name
        assert re.search(f"`{name}[`(]", page), name
    assert not hasattr(wagopt, "optimise")


def test_the_examples_in_the_docs_run(tiny_study, no_reports, capsys):
    text = tiny_study.read_text().replace("let price", "let oil_price")
    tiny_study.write_text(text.replace("= price", "= oil_price"))
    shutil.copy(tiny_study, "study.wag")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL):
        exec(example, names)
    assert names["result"].final.mean > names["result"].initial.mean
    assert "no variant `steam`" in capsys.readouterr().out


def test_check_gives_the_warnings_and_plan_the_values_in_force(tiny_study):
    assert wagopt.check(tiny_study) == ()
    assert wagopt.plan(tiny_study, overrides={"budget": 50})["optimizer.budget"] == "50"
    tiny_study.write_text(tiny_study.read_text() + "let spare = 1\n")
    (warning,) = wagopt.check(tiny_study)
    assert "`spare`" in warning.message


@pytest.mark.parametrize("options", [{"workers": 0}, {"simulator": "eclipse"}])
def test_a_bad_argument_starts_no_run(tiny_study, store, options):
    with pytest.raises(wagopt.UsageError):
        wagopt.run(tiny_study, **options)
    assert store.runs() == []

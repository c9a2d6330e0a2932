import re
from pathlib import Path

import pytest

from wagopt.compiler import limits as of_the_model
from wagopt.dsl import limits as of_the_text
from wagopt.dsl.diagnostics import StudyError


def test_the_manual_states_every_limit_at_its_value():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text()
    stated = [int(n.replace(",", "")) for n in re.findall(r"\| ([0-9,]+) \|$", page, re.M)]
    modules = of_the_text, of_the_model
    limits = [value for m in modules for name, value in vars(m).items() if name.isupper()]
    assert sorted(stated) == sorted(limits)


def test_a_time_step_that_would_never_end_is_refused(compiled):
    with pytest.raises(StudyError, match="62,208,000 time steps, over the limit"):
        compiled("execution { time_step = 1 s }")


def test_too_many_control_values_are_refused(compiled):
    wells = "\n".join(f"injector W{n} at (1, 2)" for n in range(40))
    with pytest.raises(StudyError, match="values, over the limit of 10,000,000"):
        compiled(
            f"wells {{\n{wells}\n}}\nschedule {{ step = 0.25 days }}\n"
            "controls { vary half_cycle of injectors in 1..360 days from 180 days }"
        )

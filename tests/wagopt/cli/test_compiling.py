import sys

import numba
import pytest

from wagopt.cli.compiling import compiling_announced
from wagopt.compiler import compile_study
from wagopt.dsl import read_study


@pytest.mark.parametrize(("terminal", "lines"), [(True, 1), (False, 0)])
def test_only_a_terminal_hears_of_compiling_and_once(
    tiny_study, capsys, monkeypatch, terminal, lines
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with compiling_announced(compile_study(read_study(tiny_study))):
        assert capsys.readouterr().err == ""
        double = numba.njit(lambda x: 2 * x)
        assert (double(1), double(0.25)) == (2, 0.5)
    assert capsys.readouterr().err.count("Compiling the simulator") == lines

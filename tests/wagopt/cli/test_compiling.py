import numba
from waiting import eventually

from wagopt.cli.compiling import compiling_announced
from wagopt.compiler import compile_study
from wagopt.dsl import read_study


def test_compiling_is_announced_once_and_its_progress_shown(tiny_study, monkeypatch):
    said = []
    monkeypatch.setattr("wagopt.cli.compiling.say", said.append)
    monkeypatch.setattr("wagopt.cli.compiling._INTERVAL", 0.01)

    def slow(x):
        return x

    @numba.extending.overload(slow)
    def _(x):
        eventually(lambda: said[-1].endswith("1 functions done"))
        return lambda x: x

    with compiling_announced(compile_study(read_study(tiny_study))):
        assert said == []
        assert (numba.njit(lambda x: 2 * x)(1), numba.njit(lambda x: slow(x))(3)) == (2, 3)
    assert [line for line in said if "Compiling the simulator" in line] == said[:1]

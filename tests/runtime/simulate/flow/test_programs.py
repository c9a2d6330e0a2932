"""Other programs in Flow's place."""

import json
import shlex
import sys
from importlib.metadata import PackageNotFoundError
from pathlib import Path

import numpy as np
import pytest
from decks import DECK, ON_FLOW, before, compiled, edited, field_totals, simulated, write_study

import wagopt
from wagopt.runtime.errors import UsageError
from wagopt.runtime.simulate.protocol import SimulationError

WATERFLOOD = Path(__file__).parents[3] / "cases" / "channel" / "waterflood.wag"
WRAPPER = """
import json, os, subprocess, sys
from pathlib import Path
Path({seen!r}).write_text(json.dumps([sys.argv[1:], sorted(os.environ)]))
os.environ.update(OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_btl="self", OMPI_MCA_pml="ob1")
deck = Path("CASE.DATA")
{first}
subprocess.run([{flow!r}, deck, "--threads-per-process=1", "--output-dir=RESULTS"], check=True)
{then}
"""


@pytest.fixture
def own_simulator(tmp_path, flow, monkeypatch):
    """Flow behind a script. Gives the file in which that leaves its arguments and variables."""

    def install(arguments="", first="", then=""):
        script, seen = tmp_path / "our simulator.py", tmp_path / "seen"
        script.write_text(WRAPPER.format(seen=str(seen), flow=flow, first=first, then=then))
        monkeypatch.setenv(
            "WAG_SIMULATOR", f"{shlex.join([sys.executable, str(script)])} {arguments}"
        )
        return seen

    return install


@pytest.fixture(scope="module")
def on_flow(flow, tmp_path_factory):
    return field_totals(simulated(compiled(tmp_path_factory.mktemp("flow"), DECK, ON_FLOW)))


@pytest.mark.parametrize(
    ("arguments", "given"),
    [("", ["CASE.DATA"]), ("-n 2 --case={case} 'a b'", ["-n", "2", "--case=CASE", "a b"])],
)
def test_a_command_gets_the_deck_and_none_of_flows_options(
    tmp_path, on_flow, own_simulator, arguments, given
):
    seen = own_simulator(arguments)
    found = field_totals(simulated(compiled(tmp_path, DECK, ON_FLOW)))
    np.testing.assert_allclose(found, on_flow, rtol=1e-6)
    words, variables = json.loads(seen.read_text())
    assert words == given and not [name for name in variables if name.startswith("OMPI_")]


@pytest.mark.parametrize(
    ("first", "then"),
    [
        ("deck.write_text(deck.read_text().replace('UNIFOUT', ''))", ""),
        ("deck.write_text(deck.read_text().replace('UNIFOUT', 'UNIFOUT\\nFMTOUT'))", ""),
        ("", "[p.rename(p.name.lower()) for p in Path('RESULTS').glob('*SM[SR]*')]"),
        ("", "[p.unlink() for p in Path('RESULTS').iterdir() if 'SM' not in p.suffix]"),
    ],
    ids=["a file a step", "formatted", "lower case", "the summary alone"],
)
def test_summary_files_are_read_however_they_are_written(
    tmp_path, on_flow, own_simulator, first, then
):
    own_simulator(first=first, then=then)
    production = simulated(compiled(tmp_path, DECK, ON_FLOW), detail=True)
    np.testing.assert_allclose(field_totals(production), on_flow, rtol=1e-6)
    np.testing.assert_allclose(production.detail.well_volumes.sum(1), production.volumes, atol=5)


def test_a_vector_that_it_does_not_write_is_named(tmp_path, own_simulator):
    own_simulator(first="deck.write_text(deck.read_text().replace('FOIT', ''))")
    with pytest.raises(SimulationError, match=r"^python\S*'s summary lacks FOIT"):
        simulated(compiled(tmp_path, DECK, ON_FLOW))


@pytest.mark.parametrize(
    ("command", "deck", "message"),
    [
        ("eclrun-missing eclipse", DECK, "names eclrun-missing, which is not a program"),
        ("sh 'a", DECK, "quote that is not closed"),
        ("sh", edited(before("DISGAS", "SOLVENT")), "SOLVENT runs only on Flow"),
    ],
    ids=["missing", "quote", "solvent"],
)
def test_what_it_cannot_do_is_refused(tmp_path, monkeypatch, wag, command, deck, message):
    monkeypatch.setenv("WAG_SIMULATOR", command)
    done = wag("simulate", write_study(tmp_path, deck, ON_FLOW))
    assert done.status == 2 and message in done.err


def test_a_run_or_a_sweep_never_mixes_two_simulators(
    project, no_reports, own_simulator, monkeypatch
):
    more = "let n = 4\noptimizer { budget = n; ratio = 1:1 }\nsweep { n in [4] }"
    study = write_study(project, DECK, ON_FLOW + more)
    on_flow = wagopt.sweep(study, workers=1)
    seen = own_simulator()
    assert wagopt.sweep(study, workers=1).run_id != on_flow.run_id and seen.exists()

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wagopt.run(study, workers=1, progress=interrupt)
    monkeypatch.delenv("WAG_SIMULATOR")
    with pytest.raises(UsageError, match=r"was `.*our simulator.*` when run \w+ began, and is not"):
        wagopt.resume()


def test_without_flow_its_python_package_runs_three_phases(tmp_path, on_flow, monkeypatch, wag):
    pytest.importorskip("opm.simulators")
    monkeypatch.setenv("PATH", "")
    found = field_totals(simulated(compiled(tmp_path, DECK, ON_FLOW), detail=True))
    np.testing.assert_allclose(found, on_flow, rtol=0.01, atol=1)
    done = wag("simulate", WATERFLOOD, "--simulator", "flow")
    assert done.status == 2 and "apt-get install" in done.err and "[opm]" not in done.err


def test_without_either_both_are_offered(tmp_path, wag, monkeypatch):
    def missing(name):
        raise PackageNotFoundError(name)

    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("wagopt.runtime.simulate.flow.programs.version", missing)
    done = wag("simulate", write_study(tmp_path), "--simulator", "flow")
    assert done.status == 2 and "apt-get install libopm-simulators-bin" in done.err
    assert 'pip install ".[opm]"' in done.err

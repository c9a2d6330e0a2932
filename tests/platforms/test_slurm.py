"""A real Slurm of one node, on loopback. As root, with Debian's `slurm-wlm`: pytest -m slurm"""

import ipaddress
import os
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from decks import DECK, ON_FLOW, write_study
from waiting import eventually

import wagopt

pytestmark = pytest.mark.slurm
dask = pytest.importorskip("dask")
pytest.importorskip("dask_jobqueue")  # its defaults must be in place before they are changed
psutil = pytest.importorskip("psutil")

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
KillWait=5
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=short Nodes={host} Default=YES MaxTime=10 State=UP
"""


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=300).stdout.strip()


def jobs(state):
    return ask("squeue", "--noheader", f"--states={state}", "--format=%i").split()


def free_ports(count):
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [probe.getsockname()[1] for probe in probes]


@pytest.fixture(scope="module", autouse=True)
def slurm():
    host = socket.gethostname().partition(".")[0]
    assert os.geteuid() == 0 and shutil.which("slurmd"), "needs root, and Debian's slurm-wlm"
    # Slurm listens either everywhere or at the address of the machine's name.
    assert socket.gethostbyname(host) == "127.0.0.1", f"{host} must stand for 127.0.0.1"
    with TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "key").touch(0o600)
        (folder / "key").write_bytes(os.urandom(128))
        text = CONFIGURATION.format(host=host, folder=folder, ports=free_ports(2))
        (folder / "slurm.conf").write_text(text)
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))

        def start(*command):
            daemon = stack.enter_context(subprocess.Popen(command))
            stack.callback(daemon.terminate)
            return psutil.Process(daemon.pid)

        files = {
            "socket": "munge.socket",
            "key-file": "key",
            "pid-file": "pid",
            "seed-file": "seed",
        }
        start("munged", "--foreground", *(f"--{k}={folder / v}" for k, v in files.items()))
        eventually((folder / "munge.socket").exists)
        daemons = [start("slurmctld", "-D"), start("slurmd", "-D")]
        eventually(lambda: ask("sinfo", "--noheader", "--format=%T") == "idle")
        listening = [c for d in daemons for c in d.net_connections() if c.status == "LISTEN"]
        assert listening and all(ipaddress.ip_address(c.laddr.ip).is_loopback for c in listening)
        yield


@pytest.fixture(autouse=True)
def site(tmp_path):
    settings = {
        "scheduler-options": {"host": "127.0.0.1"},
        "worker-extra-args": ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"],
        "shared-temp-directory": str(tmp_path),
    }
    with dask.config.set({f"jobqueue.slurm.{key}": value for key, value in settings.items()}):
        yield
    eventually(lambda: not jobs("PENDING,RUNNING,COMPLETING"))


def on_slurm(folder, settings):
    more = f"{ON_FLOW}execution {{ executor = slurm(jobs = 1, {settings}) }}\n"
    return write_study(folder, DECK, more + "optimizer { budget = 8; ratio = 1:1 }\n")


def test_a_run_survives_a_killed_job_and_an_expired_one(project, no_reports, flow, monkeypatch):
    study = on_slurm(project, "cores = 2, memory = 2 GB, walltime = 1 min")
    threads = project / "threads.wag"
    threads.write_text(study.read_text() + "execution { executor = threads }")
    expected = wagopt.run(threads, workers=1)

    # While `hold` exists no simulation ends, so each job is lost with work in hand.
    hold, held, wrapper = project / "hold", project / "held", project / "flow"
    wrapper.write_text(
        f'#!/bin/sh\nwhile [ -e "{hold}" ]; do touch "{held}"; sleep 0.5; done\nexec {flow} "$@"\n'
    )
    wrapper.chmod(0o755)
    monkeypatch.setenv("WAG_FLOW", str(wrapper))

    def lose_two_jobs():
        try:
            eventually(held.exists)
            (killed,) = jobs("RUNNING")
            ask("scancel", "--full", "--signal=KILL", killed)
            eventually(lambda: killed not in jobs("RUNNING,COMPLETING"))
            held.unlink()
            eventually(held.exists)
            return killed, eventually(lambda: jobs("TIMEOUT"), patience=200)
        finally:
            hold.unlink()

    with ThreadPoolExecutor() as pool:
        losses = []

        def after_an_iteration(result):
            if len(result.history) == 1 and not losses:
                hold.touch()
                losses.append(pool.submit(lose_two_jobs))

        found = wagopt.run(study, progress=after_an_iteration)
    killed, expired = losses[0].result()
    assert killed not in expired
    assert (found.history, found.logits) == (expected.history, expected.logits)
    assert len(found.history) > 2 and not found.failures
    assert not list(project.glob("slurm-*"))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ('walltime = 5 min, queue = "nowhere"', "invalid partition specified: nowhere"),
        ("walltime = 5 min, memory = 100 GB", "Memory specification can not be satisfied"),
        ("walltime = 2 hours", "PartitionTimeLimit"),
    ],
)
def test_a_refusal_is_shown(project, wag, flow, settings, said):
    began = time.monotonic()
    done = wag("simulate", on_slurm(project, settings))
    print(f"refused after {time.monotonic() - began:.1f} s")
    assert done.status == 1 and said in done.err


def test_jobs_that_die_as_they_start_show_their_log(project, wag, flow):
    with dask.config.set({"jobqueue.slurm.job-script-prologue": ["set -e", "modul load opm"]}):
        done = wag("simulate", on_slurm(project, "walltime = 5 min"))
    assert done.status == 1 and "modul: command not found" in done.err


def test_flow_runs_within_a_job_step(project, wag, flow):
    study = write_study(project, DECK, ON_FLOW)
    in_step = ask("srun", sys.executable, "-m", "wagopt", "simulate", study, "--json")
    assert in_step == wag("simulate", study, "--json").out.strip()

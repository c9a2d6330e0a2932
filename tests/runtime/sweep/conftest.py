import json

import pytest
import sweeps
from mishaps import meddle_with_simulations


@pytest.fixture
def no_pages(no_reports, monkeypatch):
    monkeypatch.setattr("wagopt.runtime.sweep.summary.sweep_files", lambda _: {})


@pytest.fixture
def sweep(project, wag):
    """Sweeps the tiny study with these lines, and gives the JSON."""

    def run(*lines, flags=(), status=0):
        finished = wag("sweep", sweeps.write(project, *lines), "--json", *flags)
        assert finished.status == status, finished.err
        return json.loads(finished.out)

    return run


@pytest.fixture
def simulations(monkeypatch):
    """Fills with the optimizer's simulations; those for a run's report are left out."""
    jobs = []
    meddle_with_simulations(monkeypatch.setattr, lambda _, job: job.detail or jobs.append(job))
    return jobs

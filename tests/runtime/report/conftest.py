import pytest
from reports import optimized, plan_of


@pytest.fixture(scope="session")
def done():
    """Two stages, on three realizations with two more held out."""
    stages = "objective { maximize mean(npv); then maximize worst(npv) keeping 99% }"
    return optimized(plan_of("ensemble { realizations = 5; held_out = 2 }", stages))

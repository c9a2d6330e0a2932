"""OPM Flow as a simulator: write a deck, run `flow` on it, read the summary."""

from wagopt.runtime.simulate.flow.simulator import FlowSimulator

__all__ = ["FlowSimulator"]

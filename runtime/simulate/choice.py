"""The simulator that a Plan asks for."""

from wagopt.compiler.plan import Plan
from wagopt.runtime.simulate.protocol import Simulator


def choose_simulator(plan: Plan) -> Simulator:
    """Imports only the one that is wanted: numba alone takes a second."""
    if plan.execution.simulator == "flow":
        from wagopt.runtime.simulate.flow import FlowSimulator

        return FlowSimulator(plan)
    from wagopt.runtime.simulate.builtin import BuiltinSimulator

    return BuiltinSimulator(plan)

"""A deck's history before day 0. It is simulated once, and every job starts where it ended."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.operations import History
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.runtime.simulate.builtin.model import Model
from wagopt.runtime.simulate.builtin.simulation import SimulationState
from wagopt.runtime.simulate.builtin.timeline import discretize_history
from wagopt.runtime.simulate.builtin.wells.connections import connect
from wagopt.runtime.simulate.builtin.wells.state import idle_flows


def start_history(
    plan: Plan, reservoir: Reservoir, history: History, model: Model
) -> SimulationState:
    """The model on the deck's START, with the wells of its history."""
    operations = history.operations
    wells = connect(history.wells, reservoir, operations, of_deck=True)
    flows = idle_flows(wells, operations.groups.injects.size)
    past = replace(model, wells=wells, operations=operations, flows=flows)
    return SimulationState(past, discretize_history(plan, history))


def after_history(plan: Plan, history: History, model: Model, ended: SimulationState) -> Model:
    """The model on day 0. What closed by itself before then is still closed."""
    wells, connections = np.array(model.flows.wells), np.array(model.flows.connections)
    names = [well.name for well in history.wells]
    past = dict(zip(names, np.asarray(ended.flows.wells), strict=True))
    for at, name in enumerate(well.name for well in plan.wells):
        if name in past:
            for field in "closed_on", "uneconomic", "last_rate":
                wells[field][at] = past[name][field]
            before = np.asarray(ended.flows.connections)[past[name]["first"] : past[name]["end"]]
            own = connections[wells["first"][at] : wells["end"][at]]
            own["plugged"] = np.isin(own["cell"], before["cell"][before["plugged"]])
    limited = model.tables.has_dissolution_limit
    return replace(
        model,
        tables=ended.model.tables,  # with the scanning curves that it left
        flows=model.flows._replace(wells=wells, connections=connections),  # type: ignore[arg-type]
        aquifers=ended.aquifers,
        pressure=ended.cells.pressure,
        dissolved_gas=ended.cells.most_dissolved if limited else model.dissolved_gas,
        filling=ended.filling() if model.filling else None,
        mass=ended.cells.mass[: model.box.size],
    )

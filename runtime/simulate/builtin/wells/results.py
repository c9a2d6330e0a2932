"""What the wells produced and injected, step by step."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.wells.state import WellFlows, Wells

# By component (water, oil, gas), the stream that it counts in.
_PRODUCED = tuple(STREAMS.index(f"{name}_produced") for name in ("water", "oil", "gas"))
_WATER_INJECTED, _GAS_INJECTED = STREAMS.index("water_injected"), STREAMS.index("gas_injected")


class WellResults(NamedTuple):
    """What a simulation records."""

    well_volumes: Floats  # (steps, wells, streams)
    bhp: Floats  # (steps, wells)
    connection_volumes: Floats  # (connections, streams)


def empty_results(steps: int, wells: Wells) -> WellResults:
    """Before the first step."""
    return WellResults(
        np.zeros((steps, wells.sign.size, len(STREAMS))),
        np.zeros((steps, wells.sign.size)),
        np.zeros((wells.cell.size, len(STREAMS))),
    )


@inlined
def _record(
    results: WellResults, step: int, well: int, connection: int, stream: int, volume: float
) -> None:
    results.well_volumes[step, well, stream] += volume
    results.connection_volumes[connection, stream] += volume


@inlined
def record_step(
    wells: Wells, flows: WellFlows, cells: Cells, results: WellResults, step: int, days: float
) -> None:
    """Record a step's volumes and pressures, and empty the wellbores."""
    for well in range(wells.sign.size):
        results.bhp[step, well] = flows.bhp[well]
        for c in range(wells.first[well], wells.first[well + 1]):
            wellbore, volume = cells.pressure.size + c, flows.rate[c] * days
            if wells.sign[well] > 0:
                _record(results, step, well, c, _WATER_INJECTED, volume * cells.stream[wellbore, 0])
                _record(results, step, well, c, _GAS_INJECTED, volume * cells.stream[wellbore, 2])
            else:
                for component in range(3):
                    produced = cells.mass[wellbore, component]
                    _record(results, step, well, c, _PRODUCED[component], produced)
                    cells.mass[wellbore, component] = 0.0

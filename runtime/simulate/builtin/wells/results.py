"""What the wells produced and injected, step by step."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.wells.closing import is_closed
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

# By component (water, oil, gas), the stream that it counts in.
_PRODUCED = tuple(STREAMS.index(f"{name}_produced") for name in ("water", "oil", "gas"))
_INJECTED = STREAMS.index("water_injected"), -1, STREAMS.index("gas_injected")


class WellResults(NamedTuple):
    """Volumes are net: a connection that takes fluid back has negative ones."""

    well_volumes: Floats  # (steps, wells, streams)
    bhp: Floats  # (steps, wells); 0 while a well is shut
    connection_volumes: Floats  # (connections, streams)


def empty_results(steps: int, wells: Wells) -> WellResults:
    """Before the first step."""
    return WellResults(
        np.zeros((steps, wells.first.size - 1, len(STREAMS))),
        np.zeros((steps, wells.first.size - 1)),
        np.zeros((wells.cell.size, len(STREAMS))),
    )


@inlined
def record_step(
    datum: float,
    wells: Wells,
    controls: WellControls,
    step: int,
    flows: WellFlows,
    cells: Cells,
    results: WellResults,
) -> None:
    """Record a step's volumes and pressures, and empty the wellbores."""
    days = controls.days[step + 1] - controls.days[step]
    for well in range(flows.sign.size):
        shut = is_closed(flows, well) and not controls.auto_stop[step, well]
        if not shut and controls.efficiency[step, well] > 0:
            results.bhp[step, well] = flows.sign[well] * flows.drive[well] + datum
        volumes = results.well_volumes[step, well]
        for c in range(wells.first[well], wells.first[well + 1]):
            wellbore = cells.pressure.size + c
            for component in range(3):
                volume, stream = np.float64(cells.mass[wellbore, component]), _PRODUCED[component]
                if flows.sign[well] > 0:
                    volume, stream = -volume, _INJECTED[component]
                    if not flows.crossing[well]:
                        volume = flows.rate[c] * days * cells.stream[wellbore, component]
                if stream >= 0:
                    volumes[stream] += volume
                    results.connection_volumes[c, stream] += volume
                cells.mass[wellbore, component] = 0.0
        if flows.crossing[well]:
            # What crossed cancels in the sums, but for its rounding.
            for stream in range(volumes.size):
                volumes[stream] = 0.0 if flows.stopped[well] else max(volumes[stream], 0.0)
            if flows.sign[well] > 0:
                for component in 0, 2:
                    volumes[_INJECTED[component]] = flows.surface_rate[well, component] * days

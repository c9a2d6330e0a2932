"""What the wells produced and injected, step by step."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.state import WellFlows, is_closed

# By component (water, oil, gas), the stream that it counts in.
_PRODUCED = tuple(STREAMS.index(f"{name}_produced") for name in ("water", "oil", "gas"))
_INJECTED = STREAMS.index("water_injected"), -1, STREAMS.index("gas_injected")


class WellResults(NamedTuple):
    """Volumes are net: a connection that takes fluid back has negative ones."""

    well_volumes: Floats  # (steps, wells, streams)
    bhp: Floats  # (steps, wells); 0 while a well is shut
    connection_volumes: Floats  # (connections, streams)
    open_wells: Floats  # (steps,): a well that closes within a step counts in part


def empty_results(steps: int, wells: Wells) -> WellResults:
    """Before the first step."""
    return WellResults(
        np.zeros((steps, wells.first.size - 1, len(STREAMS))),
        np.zeros((steps, wells.first.size - 1)),
        np.zeros((wells.cell.size, len(STREAMS))),
        np.zeros(steps),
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
    days, size = controls.days[step + 1] - controls.days[step], cells.pressure.size
    entered, streams, by_connection = (
        cells.mass[size:],
        cells.stream[size:],
        results.connection_volumes,
    )
    for at, well in enumerate(flows.wells):
        control, volumes = controls.wells[step][at], results.well_volumes[step, at]
        flowed = days * well.mean_scale
        if control.efficiency > 0 and (control.auto_stop or not is_closed(well)):
            results.bhp[step, at] = well.sign * well.drive + datum
        for c in range(well.first, well.end):
            for component in range(3):
                volume, stream = np.float64(entered[c, component]), _PRODUCED[component]
                if well.sign > 0:
                    volume, stream = -volume, _INJECTED[component]
                    if not well.crossing:
                        volume = flows.connections[c].rate * flowed * streams[c, component]
                if stream >= 0:
                    volumes[stream] += volume
                    by_connection[c, stream] += volume
                entered[c, component] = 0.0
        if well.crossing:
            # What crossed cancels in the sums, but for its rounding.
            for stream in range(volumes.size):
                volumes[stream] = 0.0 if well.stopped else max(volumes[stream], 0.0)
            if well.sign > 0:
                for component in 0, 2:
                    volumes[_INJECTED[component]] = well.surface_rate[component] * flowed
        if volumes[0] + volumes[1] + volumes[2] + volumes[3] + volumes[4] > 0:
            results.open_wells[step] += well.openness * well.paying_share

"""Reservoir-volume rates, which count surface volumes at the field's average conditions."""

from collections.abc import Sequence

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import kernel
from wagopt.runtime.simulate.builtin.wells.controls import RESERVOIR_RATE, WellControl
from wagopt.runtime.simulate.builtin.wells.properties import field_average, mixture_volume
from wagopt.runtime.simulate.builtin.wells.state import WellFlows, components, counted

_FARTHEST = 1.5  # steps over which a trend is carried on


@kernel
def set_voidage_factors(
    tables: Tables,
    cells: Cells,
    asked: Sequence[WellControl],
    flows: WellFlows,
    days: Floats,
    step: int,
) -> float:
    """For the middle of the step, by the averages' trend. Returns the pressure that it takes."""
    reach = 0.0
    if step:
        reach = min(0.5 * (days[step + 1] - days[step]) / (days[step] - days[step - 1]), _FARTHEST)
    now, before = field_average(cells), flows.field_average
    pressure = now[0] + reach * (now[0] - before[0])
    dissolved = max(now[1] + reach * (now[1] - before[1]), 0.0)
    vaporized = max(now[2] + reach * (now[2] - before[2]), 0.0)
    before[0], before[1], before[2] = now
    for at, well in enumerate(flows.wells):
        cell, factors = flows.connections[well.first].cell, well.counted[RESERVOIR_RATE]
        if well.sign > 0:
            factors[1], factors[2] = 0.0, mixture_volume(tables, cell, (0.0, 0.0, 1.0), pressure)
        else:
            oil = mixture_volume(tables, cell, (0.0, 1.0, dissolved), pressure)
            gas = mixture_volume(tables, cell, (0.0, vaporized, 1.0), pressure)
            factors[1] = (oil - dissolved * gas) / (1 - dissolved * vaporized)
            factors[2] = (gas - vaporized * oil) / (1 - dissolved * vaporized)
        factors[0] = mixture_volume(tables, cell, (1.0, 0.0, 0.0), pressure)
        observed = components(asked[at].observed, 1.0)
        well.observed_voidage = counted(well, RESERVOIR_RATE, observed)
        if observed[2] < dissolved * observed[1] or observed[1] < vaporized * observed[2]:
            # Flow then gives the observed oil or gas only what there is of the other.
            well.observed_voidage = mixture_volume(tables, cell, observed, pressure)
    return float(pressure)

"""The language's `trapping`: an imbibition curve for gas from Land's relation."""

from dataclasses import replace
from functools import cache

import numpy as np

from wagopt.compiler.fluids.curves import critical_saturation
from wagopt.compiler.plan.fluid import Fluid, Hysteresis, RelativePermeability, WagHysteresis
from wagopt.compiler.plan.reservoir import Realization, Reservoir
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.reservoir import Land

_ROWS = 25  # of the free gas saturation, besides the drainage table's own


def with_trapping(realizations: tuple[Realization, ...], land: Land) -> tuple[Realization, ...]:
    """Realizations go on sharing what they have in common."""

    @cache
    def trapping_fluid(fluid: Fluid) -> Fluid:
        return replace(fluid, hysteresis=_hysteresis(fluid, land))

    def trapping(reservoir: Reservoir) -> Reservoir:
        regions, ends = reservoir.regions, reservoir.end_points
        return replace(
            reservoir,
            fluid=trapping_fluid(reservoir.fluid),
            regions=regions and replace(regions, fluids=tuple(map(trapping_fluid, regions.fluids))),
            end_points=ends and replace(ends, imbibition=ends),
        )

    return tuple(
        replace(each, reservoir=each.reservoir and trapping(each.reservoir))
        for each in realizations
    )


def _hysteresis(fluid: Fluid, land: Land) -> Hysteresis:
    if fluid.hysteresis:
        raise StudyError.at(
            land.place(), "the deck has hysteresis of its own", "remove `trapping`, or HYSTER"
        )
    table, trapped = fluid.gas_oil, land.max_trapped_gas
    assert table is not None
    critical, most = critical_saturation(table), float(table.saturation[-1])
    if not critical < trapped < most:
        raise StudyError.at(
            land.place("max_trapped_gas"),
            f"max_trapped_gas must lie between the critical gas saturation, {critical:g}, and the "
            f"highest in the table, {most:g}",
        )
    constant = 1 / (trapped - critical) - 1 / (most - critical)
    three_phase = None
    if land.scanning == "larsen_skauge":
        three_phase = WagHysteresis(constant, 1.0 if land.reduction is None else land.reduction)
    scanning = "carlson" if land.scanning == "carlson" else "killough"
    imbibition = _imbibition(table, critical, trapped, constant)
    return Hysteresis(scanning, fluid.water_oil, imbibition, 0.0, three_phase)  # type: ignore[arg-type]


def _imbibition(
    table: RelativePermeability, critical: float, trapped: float, constant: float
) -> RelativePermeability:
    """Gas flows as on drainage, but only its free part: the rest is already trapped."""
    rows = table.saturation
    free = np.union1d(np.linspace(critical, rows[-1], _ROWS), rows[rows > critical]) - critical
    total = trapped + free - free / (1 + constant * free)
    saturation = np.unique(np.round([*rows[rows < trapped], *total], 6))
    gas = np.interp(saturation, total, np.interp(critical + free, rows, table.phase))
    return RelativePermeability(saturation, gas, np.interp(saturation, rows, table.oil))

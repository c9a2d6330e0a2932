"""The Operations that a realization runs under: its deck's or the language's, and the plant's."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.facilities import Facilities
from wagopt.compiler.plan.operations import (
    GroupLimits,
    Operations,
    idle_operations,
    unlimited_groups,
)
from wagopt.compiler.plan.reservoir import Realization, Reservoir
from wagopt.compiler.plan.schedule import Mode

_NO_PRESSURE_LIMIT = 6895.0  # bar, as in Flow. A well's potential must be finite.


def operations_of(plan: Plan, realization: Realization) -> Operations:
    """From day 0 on."""
    assert realization.reservoir is not None
    operations = realization.operations or _of_written_wells(plan, realization.reservoir)
    if plan.facilities is None:
        return operations
    groups = _with_plant(operations.groups, plan.facilities, plan.economics.recycle)
    return replace(operations, groups=groups)


def _of_written_wells(plan: Plan, reservoir: Reservoir) -> Operations:
    """They have no crossflow, and a period begins whenever one is drilled."""
    drilled = [well.drilled for well in plan.wells]
    operations = idle_operations(np.union1d(plan.controls.step_days[[0, -1]], drilled), plan.wells)
    operations.efficiency[:] = operations.days[:-1, None] >= drilled
    pressure = operations.kept_limits[..., Mode.BHP]
    pressure[np.isinf(pressure)] = _NO_PRESSURE_LIMIT
    for at, well in enumerate(plan.wells):
        heel = reservoir.grid.depth[tuple(well.cells[0, ::-1])]
        operations.reference_depth[:, at] = (
            heel if well.reference_depth is None else well.reference_depth
        )
        operations.well_index[at][:] = reservoir.well_index[at]
    return operations


def _with_plant(groups: GroupLimits, facilities: Facilities, recycle: float) -> GroupLimits:
    """Two more groups of all wells: one for production, and one for gas injection."""
    periods, _, wells = groups.members.shape
    plant = unlimited_groups(periods, 2, wells)
    plant.is_plant[:] = plant.members[:] = plant.injects[1] = plant.gas[1] = True
    plant.limits[:, 0, Mode.GAS_RATE] = facilities.max_gas_production
    plant.limits[:, 0, Mode.WATER_RATE] = facilities.max_water_production
    plant.limits[:, 0, Mode.LIQUID_RATE] = facilities.max_liquid_production
    plant.reinjection[:, 1], plant.purchase[:, 1] = recycle, facilities.max_co2_purchase
    order = np.argsort(np.append(groups.injects, plant.injects), kind="stable")
    joined = (
        np.concatenate([own, more], axis=(axis := min(own.ndim - 1, 1))).take(order, axis=axis)
        for own, more in zip(groups, plant, strict=True)
    )
    return GroupLimits._make(joined)

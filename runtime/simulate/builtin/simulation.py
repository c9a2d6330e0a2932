"""One run of one model under one schedule."""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.fluid.imbibition import trapped_gas_saturation
from wagopt.runtime.simulate.builtin.fluid.sampling import Sample, flash_cells
from wagopt.runtime.simulate.builtin.grid.cells import empty_cells
from wagopt.runtime.simulate.builtin.march import march
from wagopt.runtime.simulate.builtin.model import Model
from wagopt.runtime.simulate.builtin.pressure.matrix import empty_matrix
from wagopt.runtime.simulate.builtin.transport.substeps import empty_substeps
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.results import empty_results
from wagopt.runtime.simulate.protocol import Detail, Production, SimulationError


class SimulationState:
    """Holds the state between calls of the compiled code."""

    def __init__(self, model: Model, controls: WellControls) -> None:
        connections, size = model.wells.cell.size, model.box.size
        if model.tables.has_hysteresis:
            model = replace(
                model, tables=model.tables._replace(scanning=model.tables.scanning.copy())
            )
        self.model, self.controls = model, controls
        self.steps, self.step = controls.days.size - 1, 0
        self.cells = empty_cells(model.mesh, connections)
        self.cells.pressure[:] = model.pressure
        self.cells.mass[:size] = model.mass
        if model.tables.has_dissolution_limit:
            self.cells.most_dissolved[:] = model.dissolved_gas
        self.aquifers = deepcopy(model.aquifers)
        if self.aquifers.has_aquifers:
            connections += self.aquifers.cell.size
        self.results = empty_results(self.steps, model.wells)
        self.effort = np.zeros((self.steps, 3), np.int64)
        self.flows = deepcopy(model.flows)
        self._matrix = empty_matrix(model.levels, model.mesh)
        self._work = empty_substeps(model.mesh, connections)

    def advance(self, steps: int) -> None:
        """Take so many steps, or as many as are left."""
        model, end = self.model, min(self.step + steps, self.steps)
        self.step = march(
            model.tables,
            model.mesh,
            model.wells,
            self.controls,
            self.cells,
            self.flows,
            self.aquifers,
            self._matrix,
            self._work,
            self.results,
            self.effort,
            self.step,
            end,
        )
        if self.step < end or not np.isfinite(self.results.well_volumes[end - 1]).all():
            raise SimulationError(self._failure())

    def _failure(self) -> str:
        tables, box, day = self.model.tables, self.model.box, self.controls.days[self.step]
        pressure = self.cells.pressure[box.positions()]
        active = self.model.mesh.pore_volume[box.positions()] > 0
        for reached, verb, end, cause in (
            (pressure >= tables.highest, "rises above", tables.highest, "lower an injector's"),
            (pressure <= tables.lowest, "falls below", tables.lowest, "raise a producer's"),
        ):
            for k, j, i in np.argwhere(reached & active)[:1] + 1:
                return (
                    f"after day {day:g} the pressure in cell ({i}, {j}, {k}) {verb} "
                    f"{end + tables.datum:.4g} bar, where the built-in simulator's fluid tables "
                    f"end: {cause} pressure limit, or reduce its rate"
                )
        return (
            f"the built-in simulator found no stable step on day {day:g}: a cell may have next to "
            f"no pore volume for the flow through it"
        )

    def fluids(self) -> Sample:
        """In the active cells."""
        model, cells = self.model, self.model.mesh.cells
        mass = self.cells.mass[cells] / model.mesh.pore_volume[cells, None].astype(float)
        most = self.cells.most_dissolved[cells] if model.tables.has_dissolution_limit else 0.0
        return flash_cells(model.tables, cells, self.cells.pressure[cells], most, mass)

    def oil_saturation(self) -> Floats:
        """Over the grid; NaN in inactive cells."""
        saturation = np.full(self.model.box.size, np.nan)
        saturation[self.model.mesh.cells] = self.fluids().oil_saturation
        return saturation[self.model.box.positions()]

    def gas_in_place(self) -> Floats:
        """As in `Detail`."""
        model, cells, fluids = self.model, self.model.mesh.cells, self.fluids()
        free = fluids.free_gas * model.mesh.pore_volume[cells]
        immobile = trapped_gas_saturation(model.tables, model.reservoir, cells)
        trapped = free @ np.clip(immobile / np.maximum(fluids.gas_saturation, 1e-12), 0.0, 1.0)
        dissolved = self.cells.mass[cells, 2].sum(dtype=float) - free.sum()
        return np.array([free.sum() - trapped, trapped, dissolved, 0.0])

    def production(self, detail: bool) -> Production:
        """The record of a finished run."""
        results, days = self.results, self.controls.days
        volumes = results.well_volumes.sum(axis=1)
        if not detail:
            return Production(days, volumes, open_wells=results.open_wells)
        wells = self.model.wells
        by_well = tuple(np.split(results.connection_volumes[wells.listed], wells.first[1:-1]))
        more = Detail(
            results.well_volumes, results.bhp, by_well, self.oil_saturation(), self.gas_in_place()
        )
        return Production(days, volumes, more, open_wells=results.open_wells)

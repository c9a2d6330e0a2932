"""One run of one model under one schedule."""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.composition.flash import FAILURES
from wagopt.runtime.simulate.builtin.composition.sampling import (
    MixtureSample,
    from_groups,
    in_groups,
    sample_mixtures,
)
from wagopt.runtime.simulate.builtin.composition.state import Filling, co2_in_place
from wagopt.runtime.simulate.builtin.fluid.imbibition import trapped_gas_saturation
from wagopt.runtime.simulate.builtin.fluid.sampling import Sample, flash_cells
from wagopt.runtime.simulate.builtin.grid.cells import empty_cells
from wagopt.runtime.simulate.builtin.grid.mixtures import Mixtures, empty_mixtures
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
        if model.filling:
            self.cells = self.cells._replace(mixtures=self._mixtures(model.filling))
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

    def _mixtures(self, filling: Filling) -> Mixtures:
        model, eos, cells = self.model, self.model.tables.eos, self.model.mesh.cells
        wells = model.wells.cell.size, len(model.flows.wells), eos.rt.size
        mixtures = empty_mixtures(eos.components, model.box.size, *wells, self.steps)
        mixtures.moles[:, cells] = in_groups(filling.moles)
        mixtures.in_water[cells, :2] = np.c_[filling.activity, filling.dissolved]
        return mixtures

    def filling(self) -> Filling:
        """Of the active cells, with a compositional fluid."""
        mixtures, cells = self.cells.mixtures, self.model.mesh.cells
        moles = from_groups(mixtures.moles[:, cells], self.model.tables.eos.components)
        activity, dissolved = mixtures.in_water[cells, :2].astype(float).T
        return Filling(moles, activity, dissolved, self.cells.mass[cells, 0].astype(float))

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
        if tables.has_composition and self.cells.mixtures.counts[FAILURES]:
            return f"after day {day:g} a flash of the equation of state did not converge"
        return (
            f"the built-in simulator found no stable step on day {day:g}: a cell may have next to "
            f"no pore volume for the flow through it"
        )

    def fluids(self) -> Sample:
        """In the active cells."""
        model, cells = self.model, self.model.mesh.cells
        mass = self.cells.mass[cells] / model.mesh.pore_volume[cells, None].astype(float)
        most = self.cells.most_dissolved[cells] if model.tables.has_dissolution_limit else 0.0
        fluids = flash_cells(model.tables, cells, self.cells.pressure[cells], most, mass)
        if not model.tables.has_composition:
            return fluids
        found = self.mixtures()
        both = found.volume / (model.mesh.pore_volume[cells] * fluids.pore_factor)
        oil = both * found.oil_share
        return fluids._replace(oil_saturation=oil, gas_saturation=both - oil)

    def mixtures(self) -> MixtureSample:
        """In the active cells, with a compositional fluid."""
        tables, now = self.model.tables, self.filling()
        pressure = self.cells.pressure[self.model.mesh.cells].astype(float) + tables.datum
        return sample_mixtures(tables.eos, now.moles, pressure, now.water)

    def oil_saturation(self) -> Floats:
        """Over the grid; NaN in inactive cells."""
        saturation = np.full(self.model.box.size, np.nan)
        saturation[self.model.mesh.cells] = self.fluids().oil_saturation
        return saturation[self.model.box.positions()]

    def gas_in_place(self) -> Floats | None:
        """As in `Detail`."""
        model, cells, fluids = self.model, self.model.mesh.cells, self.fluids()
        free = fluids.free_gas * model.mesh.pore_volume[cells]
        immobile = trapped_gas_saturation(model.tables, model.reservoir, cells)
        held = np.clip(immobile / np.maximum(fluids.gas_saturation, 1e-12), 0.0, 1.0)
        if model.tables.has_composition:
            eos, water = model.tables.eos, self.filling().water
            return co2_in_place(eos, self.mixtures(), water, held) if eos.co2 >= 0 else None
        trapped = free @ held
        dissolved = self.cells.mass[cells, 2].sum(dtype=float) - free.sum()
        return np.array([free.sum() - trapped, trapped, dissolved, 0.0])

    def production(self, detail: bool) -> Production:
        """The record of a finished run."""
        results, days = self.results, self.controls.days
        volumes = results.well_volumes.sum(axis=1)
        eos, co2 = self.model.tables.eos, None
        if eos and eos.co2 >= 0:
            co2 = self.cells.mixtures.exchanged[:, :, eos.co2] * eos.standard_volume
        if not detail:
            return Production(days, volumes, solvent=co2, open_wells=results.open_wells)
        wells = self.model.wells
        by_well = tuple(np.split(results.connection_volumes[wells.listed], wells.first[1:-1]))
        more = Detail(
            results.well_volumes, results.bhp, by_well, self.oil_saturation(), self.gas_in_place()
        )
        return Production(days, volumes, more, solvent=co2, open_wells=results.open_wells)

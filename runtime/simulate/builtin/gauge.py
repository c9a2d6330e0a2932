"""The field's mean pressure after every step, which only reports need."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.fluids.eos.laboratory import separate
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.runtime.simulate.builtin.simulation import SimulationState
from wagopt.runtime.simulate.protocol import Production


class Gauge:
    """Weighs cells by their hydrocarbons' pore volume, as Flow's FPR does. Make it on day 0."""

    def __init__(self, simulation: SimulationState, fluid: CompositionalFluid | None) -> None:
        self._simulation, mesh = simulation, simulation.model.mesh
        self._pores = mesh.pore_volume[mesh.cells].astype(float)
        fluids, mass = simulation.fluids(), simulation.cells.mass[mesh.cells].astype(float)
        water = self._pores * (1 - fluids.oil_saturation - fluids.gas_saturation)
        # Water hardly swells, so its first volume factor spares a flash in every step.
        usual = np.full_like(water, water.sum() / (mass[:, 0].sum() or 1.0))
        self._factor = np.divide(water, mass[:, 0], out=usual, where=mass[:, 0] > 0)
        self._oil_in_place = float(mass[:, 1].sum())
        if fluid:  # all of it through the separators at once
            moles = simulation.filling().moles.sum(axis=0)
            (oil,), *_ = separate(fluid.eos, moles[None] / moles.sum())
            self._oil_in_place = float(oil * moles.sum())
        self._pressures: list[float] = []
        self.read()

    def read(self) -> None:
        model, cells = self._simulation.model, self._simulation.cells
        active = model.mesh.cells
        # The least share gives a field without hydrocarbons the mean over all its pores.
        room = np.maximum(self._pores - self._factor * cells.mass[active, 0], 1e-6 * self._pores)
        self._pressures.append(room @ cells.pressure[active] / room.sum() + model.tables.datum)

    def added_to(self, production: Production) -> Production:
        assert production.detail is not None
        pressure = np.array(self._pressures)
        detail = replace(production.detail, pressure=pressure, oil_in_place=self._oil_in_place)
        return replace(production, detail=detail)

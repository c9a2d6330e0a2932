"""An equation of state in the form that the kernels read."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.fluids.eos.black_oil import injected_volume
from wagopt.compiler.fluids.eos.flash import pseudo_critical_temperature
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.fluids.eos.solubility import co2_solubility
from wagopt.compiler.fluids.eos.viscosity import ATMOSPHERE, dilute_viscosities
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, as_rows

# The rows of an isotherm. Those of each pair's attraction follow.
COVOLUME, SHIFT, WILSON, ATTRACTION = range(4)
# The rows of `EosTables.constants`.
MASS, TEMPERATURE, PRESSURE, VOLUME, ROOT_MASS, DILUTE, OIL = range(7)
STREAM_INTERVALS = 256
# On the way from the gas's pseudo-critical temperature to the oil's, a phase turns to oil here.
_TURNS = 0.2, 0.5


class EosTables(NamedTuple):
    """Stage 0 is the reservoir, and the separators follow. Amounts are in kmol."""

    components: int
    isotherms: Singles  # (stages, rows, components)
    rt: Singles  # by stage, like the next two
    temperature: Singles
    stage_pressure: Singles
    constants: Singles  # (rows, components)
    viscosity: Singles  # Lohrenz, Bray and Clark's coefficients
    gas_temperature: float  # the pseudo-critical one up to which a phase is gas
    per_kelvin: float  # of the range over which it turns to oil
    standard_volume: float
    lowest: float  # of the pressures in the tables below
    per_bar: float  # of their whole range
    streams: Singles  # (streams, components): in a surface m3
    stream_density: Singles  # at the surface
    stream_shrinkage: Singles  # (streams, nodes): 1/Bg by pressure
    co2: int  # which component it is, or -1
    injects_co2: bool
    dissolves: bool  # in water
    # By pressure: what a surface m3 of water holds beside pure CO2, rise, ln φ of that CO2, rise.
    solubility: Singles


def eos_tables(fluid: CompositionalFluid, lowest: float, highest: float) -> EosTables:
    """For pressures in a range."""
    eos, reservoir = fluid.eos, Isotherm(fluid.eos)
    stages = [reservoir, *(Isotherm(eos, stage.temperature) for stage in eos.separators)]
    pressure, root_mass = np.linspace(lowest, highest, STREAM_INTERVALS + 1), eos.molar_mass**0.5
    gas = max(eos.temperature, float(pseudo_critical_temperature(eos, fluid.streams).max()))
    span = max(float(pseudo_critical_temperature(eos, fluid.oil)) - gas, 0.1 * gas)
    constants = (
        *(eos.molar_mass, eos.critical_temperature, eos.critical_pressure / ATMOSPHERE),
        *(eos.critical_volume, root_mass, root_mass * dilute_viscosities(eos), fluid.oil),
    )
    distinct, stream = np.unique(fluid.streams, axis=0, return_inverse=True)
    volumes = injected_volume(reservoir, distinct[:, None], pressure)[stream.ravel()]
    held = pure = np.zeros(pressure.size)
    if fluid.salinity is not None:
        held = co2_solubility(pressure, eos.temperature, fluid.salinity)
        co2 = np.tile(np.eye(fluid.oil.size)[eos.co2], (pressure.size, 1))
        pure = reservoir.log_fugacity_coefficients(co2, pressure)[:, eos.co2]
    return EosTables(
        components=fluid.oil.size,
        isotherms=_single([[s.covolume, s.shift, s.wilson, *s.attraction] for s in stages]),
        rt=_single([stage.rt for stage in stages]),
        temperature=_single([stage.temperature for stage in stages]),
        stage_pressure=_single([0.0, *(stage.pressure for stage in eos.separators)]),
        constants=_single(constants),
        viscosity=_single(eos.viscosity_coefficients),
        gas_temperature=gas + _TURNS[0] * span,
        per_kelvin=1 / ((_TURNS[1] - _TURNS[0]) * span),
        standard_volume=float(eos.standard_volume),
        lowest=float(lowest),
        per_bar=1 / float(highest - lowest),
        streams=_single(fluid.streams / eos.standard_volume),
        stream_density=_single(fluid.streams @ eos.molar_mass / eos.standard_volume),
        stream_shrinkage=_single(eos.standard_volume / volumes),
        co2=-1 if eos.co2 is None else eos.co2,
        injects_co2=eos.co2 is not None and bool(fluid.streams[:, eos.co2].any()),
        dissolves=fluid.salinity is not None,
        solubility=as_rows(np.c_[held[:-1], np.diff(held), pure[:-1], np.diff(pure)]),
    )


def _single(values: object) -> Singles:
    return np.array(values, np.float32, order="C")

"""What a simulation asks of the plant."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS, Economics
from wagopt.runtime.simulate.co2 import gas_supply
from wagopt.runtime.simulate.protocol import Production


def facility_rates(production: Production, economics: Economics) -> dict[str, Floats]:
    """The mean rate in each time step, by the setting of `Facilities` that limits it."""
    volume = dict(zip(STREAMS, production.volumes.T, strict=True))
    volumes = {
        "max_co2_purchase": gas_supply(production, economics).purchased,
        "max_gas_production": volume["gas_produced"],
        "max_water_production": volume["water_produced"],
        "max_liquid_production": volume["oil_produced"] + volume["water_produced"],
    }
    return {name: each / np.diff(production.days) for name, each in volumes.items()}

"""The limits of the plant that all wells share."""

import math
from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Facilities:
    """Surface rates of the whole field. Each is infinite where there is no limit."""

    max_co2_purchase: float = math.inf
    max_gas_production: float = math.inf
    max_water_production: float = math.inf
    max_liquid_production: float = math.inf

    @property
    def limits(self) -> dict[str, float]:
        """Those that there are, by their setting."""
        return {name: rate for name, rate in asdict(self).items() if rate < math.inf}

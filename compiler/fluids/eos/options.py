"""What a study may say of a compositional fluid, above its file or deck."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.eos.flash import FlashError
from wagopt.compiler.fluids.eos.keywords import mole_fractions
from wagopt.compiler.fluids.eos.laboratory import separate
from wagopt.compiler.fluids.eos.solubility import TEMPERATURES
from wagopt.compiler.plan.composition import CompositionalFluid, EquationOfState
from wagopt.dsl.diagnostics import Place, StudyError, listing, quoted
from wagopt.dsl.study.reservoir import GasMixture, ReservoirBlock

Salinity = tuple[float, Place]


@dataclass(frozen=True, eq=False)
class FluidOptions:
    block: ReservoirBlock

    def fluid(
        self,
        eos: EquationOfState,
        oil: tuple[Floats, Place],
        streams: list[Floats],
        salinity: Salinity | None = None,
    ) -> CompositionalFluid:
        """`streams` and `salinity` are the file's or the deck's own."""
        stated = self._stream(eos)
        usual = np.eye(len(eos.names))[eos.molar_mass.argmin() if eos.co2 is None else eos.co2]
        has_stream = bool(streams) or stated is not None or eos.co2 is not None
        streams = [each if stated is None else stated for each in streams or [usual]]
        if brine := self.block.co2_in_water:
            salinity = brine.salinity, self.block.place("co2_in_water")
        elif self.block.given("co2_in_water"):
            salinity = None
        if salinity:
            _check_solubility(eos, salinity[1])
        try:
            surface = separate(eos, oil[0])
        except FlashError as error:
            raise StudyError.at(oil[1], f"{error} for this fluid at the separator") from None
        if not surface.oil > 0:
            raise StudyError.at(oil[1], "this fluid gives no oil at the separator")
        dissolves = salinity[0] if salinity else None
        return CompositionalFluid(eos, oil[0], np.array(streams), dissolves, has_stream)

    def _stream(self, eos: EquationOfState) -> Floats | None:
        if (gas := self.block.injected_gas) is None:
            return None
        place = self.block.place("injected_gas")
        if gas == "hydrocarbon":
            help = 'write `mixture(["C1", "C3"], [80%, 20%])`, with the names of CNAMES'
            raise StudyError.at(place, "a compositional fluid needs the gas's composition", help)
        parts = [("CO2", 1.0, place)]
        if isinstance(gas, GasMixture):
            if len(gas.components) != len(gas.fractions):
                raise StudyError.at(place, "`mixture(...)` needs one fraction for each component")
            places = (gas.place("components", at) for at in range(len(gas.components)))
            parts = list(zip(gas.components, gas.fractions, places, strict=True))
        known, stream = [name.upper() for name in eos.names], np.full(len(eos.names), np.nan)
        for name, fraction, named_at in parts:
            if name.upper() not in known:
                message = f"the fluid has no component {quoted(name)}"
                raise StudyError.at(named_at, message, f"it has {listing(eos.names, 'and')}")
            if not np.isnan(stream[at := known.index(name.upper())]):
                raise StudyError.at(named_at, f"{quoted(name)} is named twice")
            stream[at] = fraction
        return mole_fractions(np.nan_to_num(stream), place, "the injected gas")


def _check_solubility(eos: EquationOfState, place: Place) -> None:
    if eos.co2 is None:
        raise StudyError.at(place, "CO2 is to dissolve in water, but no component is named `CO2`")
    if not TEMPERATURES[0] <= eos.temperature <= TEMPERATURES[1]:
        raise StudyError.at(place, "CO2's solubility is known from 12 to 121 °C (54 to 250 °F)")

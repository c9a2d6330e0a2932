"""Gathers the fluid keywords of a file or a deck into a Fluid."""

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.fluids import pvt
from wagopt.compiler.fluids.phase_functions import against_oil
from wagopt.compiler.fluids.saturation import relative_permeability
from wagopt.compiler.plan.fluid import Fluid, PvtCurve, RelativePermeability
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.units import System

FLUID_KEYWORDS = ("PVTO", "PVDO", "PVCDO", "PVDG", "PVTW", "ROCK", "DENSITY", "SWOF", "SGOF")
PHASE_FUNCTIONS = ("SWFN", "SGFN", "SOF2", "SOF3")  # a deck may have these for SWOF and SGOF
_OIL_KEYWORDS = FLUID_KEYWORDS[:3]
_ROW_LENGTH = {"PVCDO": 5, "PVTW": 5, "ROCK": 2, "DENSITY": 3}


class FluidTables:
    """Call `read` at each of FLUID_KEYWORDS, then `fluid`, which judges what was read."""

    def __init__(self, units: System) -> None:
        self._units = UNITS[units]
        self._data: dict[str, list[Numbers]] = {}

    def read(self, keyword: Item, scanner: Scanner) -> None:
        """Reads one region's table."""
        name = keyword.text
        limit = _ROW_LENGTH.get(name, 4 * limits.TABLE_ROWS)
        records = [scanner.numbers(keyword, limit)]
        while name == "PVTO" and records[-1].values.size:
            limit -= records[-1].values.size
            records.append(scanner.numbers(keyword, limit))
        for earlier in _OIL_KEYWORDS if name in _OIL_KEYWORDS else (name,):
            if earlier in self._data:
                line = self._data[earlier][0].keyword.place.line
                raise StudyError.at(
                    keyword.place, f"{name} repeats what {earlier} gave on line {line}"
                )
        self._data[name] = records[:-1] or records

    def fluid(self, place: Place) -> Fluid:
        """`place` is blamed for a keyword that is missing."""
        self._require_keywords(place)
        units, problems = self._units, Problems()
        gas: PvtCurve | None = None
        gas_oil: RelativePermeability | None = None
        with problems.collecting():
            defaults = np.array([np.nan, 1, 4e-5 * units.pressure, 0.5, 0])
            water = pvt.constant_compressibility(self._data["PVTW"][0], units, defaults)
        with problems.collecting():
            dissolved_gas, oil = self._oil()
        with problems.collecting():
            water_oil = self._relative_permeability("water")
        with problems.collecting():
            names = ("reference pressure", "compressibility")
            rock = pvt.single_row(self._data["ROCK"][0], names, np.array([np.nan, 0]))
        with problems.collecting():
            densities = self._densities()
        if "PVDG" in self._data:
            with problems.collecting():
                gas = pvt.tabulated(self._data["PVDG"][0], units, units.liquid / units.gas)
            with problems.collecting():
                gas_oil = self._relative_permeability("gas")
        problems.raise_errors()
        return Fluid(
            water=water,
            oil=oil,
            dissolved_gas=dissolved_gas,
            gas=gas,
            water_oil=water_oil,
            gas_oil=gas_oil,
            oil_density=densities[0],
            water_density=densities[1],
            gas_density=densities[2],
            rock_pressure=rock[0] * units.pressure,
            rock_compressibility=rock[1] / units.pressure,
        )

    def _relative_permeability(self, phase: str) -> RelativePermeability:
        data, letter = self._data, phase[0].upper()
        if "SWFN" not in data:
            return relative_permeability(data[f"S{letter}OF"][0], phase)
        room = 1.0 if phase == "water" else 1 - self._relative_permeability("water").saturation[0]
        oil = data["SOF3" if "PVDG" in data else "SOF2"]
        return against_oil(data[f"S{letter}FN"][0], oil[0], phase, room)

    def _densities(self) -> list[float]:
        """Of oil, water and gas at the surface, with Eclipse's defaults."""
        names = ("oil density", "water density", "gas density")
        defaults = np.array([600, 999.014, 1]) / self._units.density
        row = pvt.single_row(self._data["DENSITY"][0], names, defaults, positive=names)
        return [value * self._units.density for value in row]

    def _oil(self) -> tuple[Floats, tuple[PvtCurve, ...]]:
        if "PVTO" in self._data:
            records = self._data["PVTO"]
            if records[0].values.size == 0:
                raise StudyError.at(records[0].keyword.place, "PVTO has no records")
            return pvt.live_oil(records, self._units)
        if "PVDO" in self._data:
            return np.zeros(1), (pvt.tabulated(self._data["PVDO"][0], self._units),)
        defaults = np.array([np.nan, 1, np.nan, np.nan, 0])
        curve = pvt.constant_compressibility(self._data["PVCDO"][0], self._units, defaults)
        return np.zeros(1), (curve,)

    def _require_keywords(self, place: Place) -> None:
        has_gas = bool(self._data.keys() & {"PVTO", "PVDG", "SGOF", "SGFN"})
        curves = ["SWOF", "SGOF"] if has_gas else ["SWOF"]
        if self._data.keys() & PHASE_FUNCTIONS:
            for name in (name for name in ("SWOF", "SGOF") if name in self._data):
                message = f"{name} cannot be mixed with SWFN, SGFN, SOF2 or SOF3"
                raise StudyError.at(self._data[name][0].keyword.place, message)
            curves = ["SWFN", "SGFN", "SOF3"] if has_gas else ["SWFN", "SOF2"]
        needed = ["PVTW", "ROCK", "DENSITY", *["PVDG"] * has_gas, *curves]
        missing = [name for name in needed if name not in self._data]
        if not self._data.keys() & _OIL_KEYWORDS:
            missing.append("one of PVTO, PVDO or PVCDO")
        if missing:
            raise StudyError.at(place, f"the fluid tables lack {', '.join(missing)}")

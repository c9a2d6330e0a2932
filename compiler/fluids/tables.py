"""Gathers the fluid keywords of a file or a deck into a Fluid."""

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.fluids import pvt
from wagopt.compiler.fluids.eos.black_oil import black_oil_tables
from wagopt.compiler.fluids.eos.flash import FlashError
from wagopt.compiler.fluids.phase_functions import against_oil
from wagopt.compiler.fluids.saturation import against_liquid, relative_permeability
from wagopt.compiler.fluids.wet_gas import wet_gas
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.fluid import Fluid, PvtCurve, RelativePermeability, WetGas
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.units import System

FLUID_KEYWORDS = ("PVTO", "PVDO", "PVCDO", "PVDG", "PVTW", "ROCK", "DENSITY", "SWOF", "SGOF")
PVT_TABLES = ("PVTO", "PVDO", "PVCDO", "PVDG", "PVTG", "PVTW", "DENSITY", "GRAVITY")
_PHASE_FUNCTIONS = ("SWFN", "SGFN", "SOF2", "SOF3")  # a deck may have these for SWOF and SGOF
SATURATION_TABLES = ("SWOF", "SGOF", "SLGOF", *_PHASE_FUNCTIONS, "STONE1EX")
_OIL_KEYWORDS = FLUID_KEYWORDS[:3]
_ALTERNATIVES = (_OIL_KEYWORDS, ("PVDG", "PVTG"), ("SGOF", "SLGOF"), ("DENSITY", "GRAVITY"))
_ROW_LENGTH = {"PVCDO": 5, "PVTW": 5, "ROCK": 2, "DENSITY": 3, "GRAVITY": 3, "STONE1EX": 1}
AIR_DENSITY = 1.22  # kg/m3 at the surface


def read_table(keyword: Item, scanner: Scanner) -> list[Numbers]:
    """One region's table. PVTO and PVTG have a record for each branch, and the others just one."""
    limit = _ROW_LENGTH.get(keyword.text, 4 * limits.TABLE_ROWS)
    records = [scanner.numbers(keyword, limit)]
    while keyword.text in ("PVTO", "PVTG") and records[-1].values.size:
        limit -= records[-1].values.size
        records.append(scanner.numbers(keyword, limit))
    return records[:-1] or records


class FluidTables:
    """Call `add` with each table of a region, then `fluid`, which judges them."""

    def __init__(self, units: System, has_water: bool = True, in_deck: bool = False) -> None:
        self._units, self._has_water, self._in_deck = UNITS[units], has_water, in_deck
        self._data: dict[str, list[Numbers]] = {}

    def add(self, table: list[Numbers]) -> None:
        keyword = table[0].keyword
        name = keyword.text
        for earlier in next((names for names in _ALTERNATIVES if name in names), (name,)):
            if earlier in self._data:
                line = self._data[earlier][0].keyword.place.line
                raise StudyError.at(
                    keyword.place, f"{name} repeats what {earlier} gave on line {line}"
                )
        self._data[name] = table

    def fluid(self, place: Place, composition: CompositionalFluid | None = None) -> Fluid:
        """`place` is blamed for a keyword that is missing. A `composition` gives oil and gas."""
        self._require_keywords(place, composition is not None)
        data, units, problems = self._data, self._units, Problems()
        gas: PvtCurve | None = None
        wet: WetGas | None = None
        gas_oil: RelativePermeability | None = None
        rock, exponent = [0.0, 0.0], [1.0]
        if self._has_water:
            with problems.collecting():
                defaults = np.array([np.nan, 1, 4e-5 * units.pressure, 0.5, 0])
                water = pvt.constant_compressibility(data["PVTW"][0], units, defaults)
        if composition is None:
            with problems.collecting():
                dissolved_gas, oil = self._oil()
        if self._has_water:
            with problems.collecting():
                water_oil = self._relative_permeability("water")
        if "ROCK" in data:
            with problems.collecting():
                names = ("reference pressure", "compressibility")
                usual = 1.0132 / units.pressure if self._in_deck else np.nan
                rock = pvt.single_row(data["ROCK"][0], names, np.array([usual, 0]))
        with problems.collecting():
            densities = self._densities()
        if "PVDG" in data or "PVTG" in data:
            with problems.collecting():
                if "PVTG" in data:
                    gas, wet = wet_gas(data["PVTG"], units)
                else:
                    gas = pvt.tabulated(data["PVDG"][0], units, units.liquid / units.gas)
        if "PVDG" in data or "PVTG" in data or composition:
            with problems.collecting():
                gas_oil = self._relative_permeability("gas")
        if "STONE1EX" in data:
            with problems.collecting():
                exponent = pvt.single_row(data["STONE1EX"][0], ("exponent",), np.ones(1))
        problems.raise_errors()
        if composition:
            try:
                oil, dissolved_gas, gas, densities[0], densities[2], _ = black_oil_tables(
                    composition
                )
            except FlashError as error:
                raise StudyError.at(place, f"{error} for this fluid's own oil and gas") from None
        if not self._has_water:
            assert gas_oil is not None
            line = np.array([0.0, 1.0])
            water = PvtCurve(1000 * line, np.array([1.0, 0.96]), np.ones(2))
            water_oil = RelativePermeability(line, line, gas_oil.oil[0] * (1 - line))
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
            wet_gas=wet,
            stone_exponent=exponent[0],
            has_water=self._has_water,
            composition=composition,
        )

    def _relative_permeability(self, phase: str) -> RelativePermeability:
        data, letter = self._data, phase[0].upper()
        unit = self._units.pressure if self._in_deck else None
        if phase == "gas" and "SLGOF" in data:
            return against_liquid(data["SLGOF"][0], unit)
        if f"S{letter}OF" in data:
            return relative_permeability(data[f"S{letter}OF"][0], phase, unit)
        room = 1.0
        if phase == "gas" and self._has_water:
            room -= self._relative_permeability("water").saturation[0]
        oil = data["SOF3" if "SGFN" in data and self._has_water else "SOF2"]
        return against_oil(data[f"S{letter}FN"][0], oil[0], phase, room, unit)

    def _densities(self) -> list[float]:
        """Of oil, water and gas at the surface, with Eclipse's defaults."""
        if "GRAVITY" in self._data:
            kinds = ("API gravity", "water gravity", "gas gravity")
            usual = np.array([45.5, 1, 0.7773])
            api, water, gas = pvt.single_row(self._data["GRAVITY"][0], kinds, usual, kinds[1:])
            return [1000 * 141.5 / (api + 131.5), 1000 * water, AIR_DENSITY * gas]
        names = ("oil density", "water density", "gas density")
        defaults = np.array([600, 999.014, 1]) / self._units.density
        row = pvt.single_row(self._data["DENSITY"][0], names, defaults, positive=names)
        given = self._data["DENSITY"][0]
        given.require(~(given.values > 1e5), "a density must be a usable number")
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

    def _require_keywords(self, place: Place, compositional: bool) -> None:
        data, has_water = self._data, self._has_water
        for name in (name for name in (*_OIL_KEYWORDS, "PVDG") if compositional and name in data):
            message = f"{name} cannot be used with an equation of state"
            raise StudyError.at(data[name][0].keyword.place, message)
        has_gas = not has_water or bool(data.keys() & {"PVTO", "PVDG", "PVTG", "SGOF", "SGFN"})
        has_gas |= compositional
        curves = ["SWOF"] * has_water + ["SGOF"] * has_gas
        if data.keys() & _PHASE_FUNCTIONS:
            for name in (name for name in ("SWOF", "SGOF", "SLGOF") if name in data):
                message = f"{name} cannot be mixed with SWFN, SGFN, SOF2 or SOF3"
                raise StudyError.at(data[name][0].keyword.place, message)
            curves = ["SWFN"] * has_water + ["SGFN"] * has_gas
            curves.append("SOF3" if has_water and has_gas else "SOF2")
        needed = [*["PVTW"] * has_water, *["ROCK"] * (not self._in_deck), "DENSITY"]
        given = {*data, *(names[0] for names in _ALTERNATIVES if data.keys() & names)}
        given |= {"PVTO", "PVDG"} if compositional else set()
        missing = [name for name in (*needed, *["PVDG"] * has_gas, *curves) if name not in given]
        if "PVTO" not in given:
            missing.append("one of PVTO, PVDO or PVCDO")
        if missing:
            raise StudyError.at(place, f"the fluid tables lack {', '.join(missing)}")

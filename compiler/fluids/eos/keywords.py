"""Eclipse 300's keywords for an equation of state."""

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.fluids.eos.viscosity import ATMOSPHERE, USUAL_COEFFICIENTS
from wagopt.compiler.plan.composition import GAS_CONSTANT, Conditions, EquationOfState
from wagopt.dsl.diagnostics import Place, StudyError, listing, quoted
from wagopt.dsl.units import System

_REQUIRED = ("TCRIT", "PCRIT", "ACF", "MW")
_CRITICAL_VOLUMES = ("VCRITVIS", "ZCRITVIS", "VCRIT", "ZCRIT")  # the first that is given counts
# PVT packages write these too. They serve options that are refused by name, or none.
_NO_EFFECT = ("PARACHOR", "TBOIL", "TREF", "DREF")
_NUMBERS = (
    *_REQUIRED,
    *_CRITICAL_VOLUMES,
    *_NO_EFFECT,
    *("BIC", "SSHIFT", "OMEGAA", "OMEGAB", "LBCCOEF", "ZI"),
)
_RECORDS = ("COMPS", "NCOMPS", "EOS", "CNAMES", "RTEMP", "RTEMPA", "STCOND")
EOS_KEYWORDS = (*_NUMBERS, *_RECORDS, "PRCORR", "FIELDSEP")
_SUM_TOLERANCE = 1e-3  # what rounding leaves
_STANDARD = Conditions(288.706, ATMOSPHERE)


def mole_fractions(values: Floats, place: Place, what: str) -> Floats:
    if (values < 0).any():
        raise StudyError.at(place, f"a mole fraction of {what} is negative")
    if not abs(values.sum() - 1) <= _SUM_TOLERANCE:
        message = f"the mole fractions of {what} add up to {values.sum():.6g}, and not to 1"
        raise StudyError.at(place, message)
    return np.asarray(values / values.sum())


def read_stream(record: Record, count: int) -> Floats:
    """A record of WELLSTRE. Fractions that are left out are 0."""
    name = record.required(0, "name").text
    if len(record) > count + 1:
        message = f"the stream {quoted(name)} has more fractions than the {count} components"
        raise StudyError.at(record.place, message)
    values = np.array([record.number(at + 1, "mole fraction", 0) for at in range(count)])
    return mole_fractions(values, record.place, f"the stream {quoted(name)}")


class EosKeywords:
    """Call `read` with each keyword, then `eos`, which judges them."""

    def __init__(self, units: System) -> None:
        self._units, self._field = UNITS[units], units == "field"
        self.given: dict[str, Item] = {}
        self._numbers: dict[str, Numbers] = {}
        self._records: dict[str, Record] = {}
        self._stages: list[Record] = []

    def read(self, keyword: Item, scanner: Scanner) -> None:
        name = "RTEMP" if keyword.text == "RTEMPA" else keyword.text
        if earlier := self.given.get(name):
            message = f"{name} repeats what line {earlier.place.line} gave"
            raise StudyError.at(keyword.place, message)
        self.given[name] = keyword
        if name in _NUMBERS:
            self._numbers[name] = scanner.numbers(keyword, limits.TABLE_ROWS)
        elif name in _RECORDS:
            self._records[name] = scanner.record(keyword)
        elif name == "FIELDSEP":
            self._stages = scanner.records(keyword)
        if stray := scanner.stray_number():
            help = "one equation of state holds everywhere"
            raise StudyError.at(stray.place, f"{name} goes on after its closing `/`", help)

    def eos(self, place: Place) -> EquationOfState:
        """`place` is blamed for a keyword that is missing."""
        missing = [name for name in ("CNAMES", *_REQUIRED, "RTEMP") if name not in self.given]
        if not self.given.keys() & _CRITICAL_VOLUMES:
            missing.append("one of VCRIT or ZCRIT")
        if missing:
            raise StudyError.at(place, f"the equation of state lacks {', '.join(missing)}")
        if (kind := self._records.get("EOS")) and kind[0] and kind[0].text.upper() != "PR":
            message = f"the equation of state {quoted(kind[0].text)} is not modelled"
            raise StudyError.at(kind[0].place, message, "only Peng–Robinson's, `PR`, is")
        names = self._names()
        count = len(names)
        # Wide enough for helium and asphaltenes.
        degrees, pressures = ((5, 5400), (15, 7500)) if self._field else ((3, 3000), (1, 500))
        temperature = self._each("TCRIT", count, *degrees) / (1.8 if self._field else 1)
        pressure = self._each("PCRIT", count, *pressures) * self._units.pressure
        source = next(name for name in _CRITICAL_VOLUMES if name in self.given)
        if source.startswith("Z"):
            volume = self._each(source, count, 0, 1) * GAS_CONSTANT * temperature / pressure
        else:
            volume = self._each(source, count, 0) / self._units.density
        self._require_critical_point(source, pressure * volume / (GAS_CONSTANT * temperature))
        standard = _STANDARD
        if record := self._records.get("STCOND"):
            standard = self._conditions(record, 0, _STANDARD)
        return EquationOfState(
            names=names,
            molar_mass=self._each("MW", count, 1, 10_000),
            critical_temperature=temperature,
            critical_pressure=pressure,
            critical_volume=volume,
            acentric_factor=self._each("ACF", count, -0.5, 3),
            interaction=self._interaction(count),
            volume_shift=self._each("SSHIFT", count, -3, 1, 0.0),
            omega_a=self._each("OMEGAA", count, 0, 2, 0.457235529),
            omega_b=self._each("OMEGAB", count, 0, 0.5, 0.077796074),
            corrected="PRCORR" in self.given,
            viscosity_coefficients=self._viscosity_coefficients(),
            temperature=self._temperature(self._records["RTEMP"].required(0, "temperature")),
            separators=self._separators(standard),
            standard=standard,
        )

    def composition(self, count: int) -> Floats | None:
        """ZI."""
        if "ZI" not in self.given:
            return None
        values = self._each("ZI", count, -np.inf)
        return mole_fractions(values, self._numbers["ZI"].place(0), "ZI")

    def _names(self) -> tuple[str, ...]:
        record = self._records["CNAMES"]
        items = [record.required(at, "name") for at in range(len(record))]
        if not 2 <= len(items) <= limits.COMPONENTS:
            raise StudyError.at(record.place, f"CNAMES needs from 2 to {limits.COMPONENTS} names")
        for at, item in enumerate(items):
            if item.text.upper() in [other.text.upper() for other in items[:at]]:
                raise StudyError.at(item.place, f"CNAMES has {quoted(item.text)} twice")
        for name in (name for name in ("COMPS", "NCOMPS") if name in self._records):
            if (stated := self._records[name].required(0, "number")).integer() != len(items):
                message = f"{name} is {stated.text}, but CNAMES has {len(items)} names"
                raise StudyError.at(stated.place, message)
        return tuple(item.text for item in items)

    def _each(
        self, name: str, count: int, above: float, below: float = np.inf, usual: float = np.nan
    ) -> Floats:
        """One value for each component."""
        if (numbers := self._numbers.get(name)) is None:
            return np.full(count, usual)
        if (size := numbers.values.size) != count:
            message = f"{name} has {size} values, but there are {count} components"
            raise StudyError.at(numbers.place(min(size, count)), message)
        values = np.where(np.isnan(numbers.values), usual, numbers.values)
        numbers.require(~np.isnan(values), f"{name} has no default")
        rule = "be positive" if below == np.inf else f"lie between {above:g} and {below:g}"
        numbers.require((values > above) & (values < below), f"{name} must {rule}")
        return values

    def _require_critical_point(self, source: str, factor: Floats) -> None:
        for at in np.flatnonzero((factor < 0.05) | (factor > 1.5))[:1]:
            raise StudyError.at(
                self._numbers[source].place(at),
                f"with TCRIT and PCRIT this gives a critical Z factor of {factor[at]:.3g}",
                "are the units right?",
            )

    def _interaction(self, count: int) -> Floats:
        """Its lower triangle, as Eclipse has it, or the whole matrix."""
        matrix, lower = np.zeros((count, count)), np.tril_indices(count, -1)
        if (numbers := self._numbers.get("BIC")) is None:
            return matrix
        values = np.nan_to_num(numbers.values)
        numbers.require(np.abs(values) < 1, "BIC must lie between -1 and 1")
        if values.size == matrix.size:
            matrix = values.reshape(count, count)
            numbers.require((matrix == matrix.T).ravel(), "BIC must be symmetric")
            numbers.require(np.diag(matrix) == 0, "BIC's diagonal must be 0", 0, count + 1)
            return matrix
        if values.size != lower[0].size:
            raise StudyError.at(
                numbers.place(min(values.size, lower[0].size)),
                f"BIC has {values.size} values, but {count} components need {lower[0].size}",
                "write the lower triangle of the matrix, without its diagonal",
            )
        matrix[lower] = values
        return matrix + matrix.T

    def _viscosity_coefficients(self) -> Floats:
        coefficients = np.array(USUAL_COEFFICIENTS)
        if numbers := self._numbers.get("LBCCOEF"):
            if numbers.values.size > coefficients.size:
                raise StudyError.at(numbers.place(coefficients.size), "LBCCOEF has five values")
            given = np.flatnonzero(~np.isnan(numbers.values))
            coefficients[given] = numbers.values[given]
            if np.polyval(coefficients[::-1], np.linspace(0, 4, 81)).min() < 0.09:
                raise StudyError.at(numbers.place(0), "LBCCOEF gives a negative viscosity")
        return coefficients

    def _temperature(self, item: Item) -> float:
        value = item.number()
        kelvin = (value + 459.67) / 1.8 if self._field else value + 273.15
        if not 230 <= kelvin <= 600:
            unit, low, high = ("F", -45, 620) if self._field else ("C", -43, 326)
            raise StudyError.at(item.place, f"a temperature must lie in {low}..{high} °{unit}")
        return kelvin

    def _conditions(self, record: Record, at: int, usual: Conditions) -> Conditions:
        unit, given = self._units.pressure, record[at]
        pressure = record.positive(at + 1, "pressure", usual.pressure / unit) * unit
        if not 0.01 <= pressure <= 1000:
            message = f"a surface pressure must lie between {0.01 / unit:.2g} and {1000 / unit:.0f}"
            raise StudyError.at(record.required(at + 1, "pressure").place, message)
        return Conditions(self._temperature(given) if given else usual.temperature, pressure)

    def _separators(self, standard: Conditions) -> tuple[Conditions, ...]:
        for number, record in enumerate(self._stages, 1):
            if record.required(0, "stage").integer() != number:
                raise StudyError.at(record.place, "the stages of FIELDSEP must count up from 1")
            usual = ("0", str(number + 1) if number < len(self._stages) else "-1"), ("0", "-1")
            for at, item in enumerate(record.items[3:]):
                if item and item.text not in (usual[at] if at < 2 else ("0",)):
                    raise StudyError.at(
                        item.place,
                        f"item {at + 4} of FIELDSEP is not modelled",
                        f"each stage takes only its {listing(('temperature', 'pressure'), 'and')}",
                    )
        stages = tuple(self._conditions(record, 1, _STANDARD) for record in self._stages)
        return stages or (standard,)

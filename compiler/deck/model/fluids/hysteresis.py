"""SATOPTS HYSTER, EHYSTR and WAGHYSTR: the imbibition tables, and how cells pass over to them."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword, beyond_builtin
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.fluids.curves import has_capillarity
from wagopt.compiler.plan.fluid import Hysteresis, RelativePermeability, WagHysteresis
from wagopt.compiler.plan.reservoir import EndPoints, Regions
from wagopt.dsl.diagnostics import StudyError

# EHYSTR's items that have an effect with other words than these.
_USUAL = {7: "DEFAULT", 8: "NO", 9: "NO", 10: "NO"}


def hysteresis_record(deck: Assembly) -> Record | None:
    """EHYSTR's, if the deck switches hysteresis on."""
    options = deck.last("RUNSPEC", "SATOPTS")
    items = options.record.items if options else ()
    if (switch := next((i for i in items if i and i.text.upper() == "HYSTER"), None)) is None:
        if keyword := deck.last("PROPS", "WAGHYSTR"):
            raise StudyError.at(keyword.place, "WAGHYSTR needs HYSTER in SATOPTS")
        return None
    if (keyword := deck.last("PROPS", "EHYSTR")) is None:
        raise StudyError.at(switch.place, "HYSTER needs EHYSTR in PROPS")
    return keyword.record


def with_hysteresis(
    deck: Assembly,
    record: Record,
    table_numbers: list[int],
    drainage: tuple[Regions, EndPoints | None],
    imbibition: tuple[Regions, EndPoints | None],
) -> tuple[Regions, EndPoints | None]:
    """Each pair of tables that a cell has becomes a saturation region of its own.

    `table_numbers` are SATNUM's, from 0, for the saturation regions of the `drainage`.
    """
    (regions, ends), (other, other_ends) = drainage, imbibition
    model = _model(record, has_capillarity(regions.fluids + other.fluids))
    if model is None:
        return drainage
    wetting_imbibes, modifier = model in (1, 3), record.not_negative(3, "trapping modifier", 0.1)
    three_phase = _three_phase(deck.last("PROPS", "WAGHYSTR"), table_numbers)
    count = len(other.fluids)
    pairs, saturation = np.unique(
        regions.saturation * count + other.saturation, return_inverse=True
    )
    fluids = []
    for at in range(max(len(regions.fluids), pairs.size)):
        first, second = divmod(int(pairs[min(at, pairs.size - 1)]), count)
        own, imbibing = regions.fluids[first], other.fluids[second]
        water_oil, gas_oil = own.water_oil, own.gas_oil
        if wetting_imbibes:
            water_oil = _with_column(water_oil, imbibing.water_oil, "phase")
            if gas_oil and imbibing.gas_oil:
                gas_oil = _with_column(gas_oil, imbibing.gas_oil, "oil")
        hysteresis = Hysteresis(
            "killough" if model >= 2 else "carlson",
            imbibing.water_oil,
            imbibing.gas_oil,
            modifier,
            three_phase[first] if three_phase and gas_oil else None,
        )
        fluids.append(
            replace(
                regions.fluids[min(at, len(regions.fluids) - 1)],
                water_oil=water_oil,
                gas_oil=gas_oil,
                stone_exponent=own.stone_exponent,
                hysteresis=hysteresis,
            )
        )
    if ends and other_ends:
        ends = replace(ends, imbibition=other_ends)
        if wetting_imbibes:
            ends = replace(ends, krw=other_ends.krw, krog=other_ends.krog)
    saturation = saturation.reshape(regions.saturation.shape)
    return replace(regions, fluids=tuple(fluids), saturation=saturation), ends


def _model(record: Record, capillary: bool) -> int | None:
    """EHYSTR's second item, or None if relative permeability has no hysteresis."""
    scope = item.text.upper() if (item := record[4]) else "BOTH"
    if scope not in ("KR", "PC", "BOTH"):
        raise StudyError.at((item or record).place, "EHYSTR applies to KR, PC or BOTH")
    if scope != "KR" and capillary:
        raise beyond_builtin((item or record).place, "hysteresis of capillary pressure (EHYSTR)")
    for at, usual in _USUAL.items():
        if (item := record[at]) and item.text.upper() != usual:
            raise beyond_builtin(item.place, f"{item.text} as item {at + 1} of EHYSTR")
    if (item := record[11]) and item.number() != 0:
        raise beyond_builtin(item.place, "a threshold saturation in EHYSTR")
    model = record.number(1, "model", 0)
    if model not in (0, 1, 2, 3):
        raise beyond_builtin(record.required(1, "model").place, f"model {model:g} of EHYSTR")
    return None if scope == "PC" else int(model)


def _three_phase(keyword: Keyword | None, table_numbers: list[int]) -> list[WagHysteresis]:
    if keyword is None:
        return []
    scanner, records = keyword.scanner(), []
    while not scanner.at_end():
        records.append(scanner.record(keyword.item))
    if len(records) <= max(table_numbers):
        message = f"WAGHYSTR has no record for saturation table {max(table_numbers) + 1}"
        raise StudyError.at(keyword.place, message)
    return [_wag_hysteresis(records[number]) for number in table_numbers]


def _wag_hysteresis(record: Record) -> WagHysteresis:
    switches = (2, "YES", "its gas model off"), (3, "NO", "its residual oil model")
    for at, needed, what in (*switches, (4, "NO", "its water model")):
        if (item.text.upper() if (item := record[at]) else "YES") != needed:
            raise beyond_builtin((item or record).place, f"WAGHYSTR with {what}")
    return WagHysteresis(
        land=record.not_negative(0, "Land's parameter"),
        reduction=record.not_negative(1, "secondary drainage reduction", 0.0),
        linear_fraction=record.not_negative(5, "linear fraction", 0.1),
        threshold=record.not_negative(6, "threshold saturation", 0.001),
    )


def _with_column(
    table: RelativePermeability, source: RelativePermeability, column: str
) -> RelativePermeability:
    """On the rows of both. It still starts where it did, which is its connate saturation."""
    rows = np.union1d(table.saturation, source.saturation)
    rows = rows[rows >= table.saturation[0]]

    def resampled(name: str) -> Floats:
        of = source if name == column else table
        return np.asarray(np.interp(rows, of.saturation, getattr(of, name)))

    capillary = None if table.capillary_pressure is None else resampled("capillary_pressure")
    return RelativePermeability(rows, resampled("phase"), resampled("oil"), capillary)

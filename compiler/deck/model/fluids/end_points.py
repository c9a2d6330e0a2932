"""End-point scaling: each cell's own critical saturations and largest values."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.deck.vocabulary import EDITS, END_POINTS, PROPS_ARRAYS
from wagopt.compiler.fluids.curves import critical_saturation, residual_oil_at
from wagopt.compiler.plan.fluid import Fluid, RelativePermeability
from wagopt.compiler.plan.reservoir import EndPoints, Regions, Scaling
from wagopt.compiler.reservoir.geometry.cells import cell_name, first_cell
from wagopt.dsl.diagnostics import StudyError

_ROUNDING = 1e-4  # of saturations in a file
# For each curve: the array of its largest value, and its three points as sums of arrays.
_CURVES = {
    "krw": ("KRW", ("SWCR", "1 - SOWCR - SGL", "SWU")),
    "krow": ("KRO", ("SWL + SGL", "SWCR + SGL", "1 - SOWCR")),
    "pcow": ("PCW", ("SWL", "SWU")),
    "krg": ("KRG", ("SGCR", "1 - SWL - SOGCR", "SGU")),
    "krog": ("KRO", ("SGL", "SGCR", "1 - SWL - SOGCR")),
    "pcog": ("PCG", ("SGL", "SGU")),
}


def read_end_points(
    deck: Assembly, rock: Rock, regions: Regions, imbibition: Regions | None, pressure_unit: float
) -> tuple[EndPoints | None, EndPoints | None]:
    """Of drainage and of `imbibition`. Neither if every cell has its tables'."""
    arrays, active, section = rock.arrays, rock.grid.active, deck.sections["PROPS"][0].place
    if not any(word.name in PROPS_ARRAYS | EDITS for word in deck.section("PROPS")):
        return None, None
    tables = {}
    for prefix, own in ("", regions), ("I", imbibition or regions):
        by_table = [_table_points(fluid, pressure_unit) for fluid in own.fluids]
        for name in END_POINTS:
            values = np.array([points[name] for points in by_table])[own.saturation]
            arrays[prefix + name] = tables[prefix + name] = values
    arrays.read(deck.section("PROPS"), PROPS_ARRAYS)
    given = [n for n in sorted(tables) if n in arrays and (imbibition or n in END_POINTS)]
    if not given and "SWATINIT" not in arrays:
        return None, None
    if not deck.last("RUNSPEC", "ENDSCALE") and not deck.last("PROPS", "SWATINIT"):
        name = [*given, "SWATINIT"][0]
        raise beyond_builtin(
            arrays.place(name, first_cell(active)) or section, f"{name} without ENDSCALE"
        )
    cells = dict(tables)
    for name in given:
        highest = np.inf if "PC" in name else 1
        cells[name] = np.where(active, arrays.checked(name, active, section, highest), tables[name])
    has_gas = regions.fluids[0].gas_oil is not None
    drainage = _scaled(deck, rock, cells, tables, "", has_gas)
    return drainage, _scaled(deck, rock, cells, tables, "I", has_gas) if imbibition else None


def _scaled(
    deck: Assembly,
    rock: Rock,
    cells: dict[str, Floats],
    tables: dict[str, Floats],
    prefix: str,
    has_gas: bool,
) -> EndPoints:
    """From the arrays whose names have a prefix: the cells' own, and their tables'."""
    arrays, active, section = rock.arrays, rock.grid.active, deck.sections["PROPS"][0].place
    three = (choice := deck.last("PROPS", "SCALECRS")) and choice.record[0]
    step = 1 if three and three.text.upper().startswith("Y") else 2

    def scaling(curve: str) -> Scaling:
        largest, sums = _CURVES[curve]
        sums = sums if len(sums) == 2 else sums[::step]
        largest, sums = prefix + largest, tuple(text.replace("S", f"{prefix}S") for text in sums)
        own, table = (np.array([_sum(text, of) for text in sums]) for of in (cells, tables))
        for at, astray in enumerate(np.diff(own, axis=0) < -_ROUNDING):
            if (astray & active).any():
                cell = first_cell(astray & active)
                places = (arrays.place(name, cell) for name in " ".join(sums[at : at + 2]).split())
                message = f"{sums[at]} exceeds {sums[at + 1]} in {cell_name(cell)}"
                raise StudyError.at(next(filter(None, places), section), message)
        usual = tables[largest]
        factor = np.divide(cells[largest], usual, out=np.ones_like(usual), where=usual != 0)
        return Scaling(np.maximum.accumulate(own), table, factor)

    krg, krog, pcog = (scaling(curve) if has_gas else None for curve in ("krg", "krog", "pcog"))
    connate = cells[f"{prefix}SWL"]
    return EndPoints(connate, scaling("krw"), scaling("krow"), scaling("pcow"), krg, krog, pcog)


def _sum(text: str, arrays: dict[str, Floats]) -> Floats:
    total = np.zeros_like(arrays["SWL"])
    for term in text.replace("+ ", "").replace("- ", "-").split():
        total += 1 if term == "1" else -arrays[term[1:]] if term[0] == "-" else arrays[term]
    return total


def _table_points(fluid: Fluid, pressure_unit: float) -> dict[str, float]:
    """In the deck's units."""
    water, unit = fluid.water_oil, np.array([0.0, 1.0])
    connate = water.saturation[0]
    gas = fluid.gas_oil or RelativePermeability(unit * (1 - connate), unit, 1 - unit)

    def capillary(table: RelativePermeability, row: int) -> float:
        return 0 if table.capillary_pressure is None else table.capillary_pressure[row]

    return {
        "SWL": connate,
        "SWCR": critical_saturation(water),
        "SWU": water.saturation[-1],
        "SGL": gas.saturation[0],
        "SGCR": critical_saturation(gas),
        "SGU": gas.saturation[-1],
        "SOWCR": 1 - residual_oil_at(water) - gas.saturation[0],
        "SOGCR": 1 - residual_oil_at(gas) - connate,
        "KRW": water.phase[-1],
        "KRO": water.oil[0],
        "KRG": gas.phase[-1],
        "PCW": capillary(water, 0) / pressure_unit,
        "PCG": capillary(gas, -1) / pressure_unit,
    }

"""The PROPS section's tables, and the regions that choose between them."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.compiler.deck.composition import read_composition
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword, beyond_builtin
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.fluids.tables import PVT_TABLES, SATURATION_TABLES, FluidTables, read_table
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.reservoir import Regions
from wagopt.compiler.reservoir.geometry.cells import cell_name, first_cell
from wagopt.dsl.diagnostics import StudyError

# The tables that count only with a phase, and those that go with or without an option.
_OF_PHASE = {"GAS": ("PVDG", "PVTG", "SGOF", "SLGOF", "SGFN"), "WATER": ("PVTW", "SWOF", "SWFN")}
_OF_OPTION = {"DISGAS": ("PVTO", "PVDO", "PVCDO"), "VAPOIL": ("PVTG", "PVDG")}


def read_regions(deck: Assembly, header: Header, rock: Rock, saturation_array: str) -> Regions:
    """The tables that active cells use, with those of saturation chosen by SATNUM or IMBNUM."""
    section = deck.sections["PROPS"][0].place
    names = "PVTNUM", saturation_array, _rock_regions(deck)
    numbers = [rock.arrays.regions(name, rock.grid.active, section) for name in names]
    if not deck.last("PROPS", "ROCKOPTS"):  # Flow then takes ROCK's first record everywhere
        numbers[2] = np.zeros_like(numbers[2])
    used = [np.unique(each) for each in numbers]
    gathered = [
        FluidTables(header.units, deck.last("RUNSPEC", "WATER") is not None, in_deck=True)
        for _ in range(max(map(len, used)))
    ]
    for keyword in _tables_in_use(deck):
        kind = 0 if keyword.name in PVT_TABLES else 2 if keyword.name == "ROCK" else 1
        tables = _read_tables(keyword, names[kind], numbers[kind], rock)
        for at, fluid in enumerate(gathered):
            fluid.add(tables[used[kind][min(at, len(used[kind]) - 1)]])
    composition = read_composition(deck, header)
    fluids = tuple(_with_rule(deck, tables.fluid(section, composition)) for tables in gathered)
    if header.has_gas and fluids[0].gas is None:
        raise StudyError.at(section, "the deck has GAS, but no PVDG and SGOF")
    pvt, saturation, of_rock = (
        own.searchsorted(each) for own, each in zip(used, numbers, strict=True)
    )
    return Regions(fluids, pvt, saturation, of_rock)


def _tables_in_use(deck: Assembly) -> list[Keyword]:
    flags = {keyword.name for keyword in deck.section("RUNSPEC")}
    flags |= {"GAS"} if "COMPS" in flags else set()
    unused = [name for phase, names in _OF_PHASE.items() if phase not in flags for name in names]
    known = {*PVT_TABLES, *SATURATION_TABLES, "ROCK"}.difference(unused)
    keywords = [keyword for keyword in deck.section("PROPS") if keyword.name in known]
    for keyword in keywords:
        for option, names in _OF_OPTION.items():
            if keyword.name in names and (option in flags) != (keyword.name == names[0]):
                having = "with" if option in flags else "without"
                raise beyond_builtin(keyword.place, f"{keyword.name} {having} {option}")
    return keywords


def _read_tables(keyword: Keyword, array: str, numbers: Ints, rock: Rock) -> list[list[Numbers]]:
    """Up to the highest of `numbers`. A table that is left empty is the one before."""
    scanner = keyword.scanner()
    tables: list[list[Numbers]] = []
    for count in range(numbers.max() + 1):
        if count and scanner.at_end():
            cell = first_cell(rock.grid.active & (numbers >= count))
            raise StudyError.at(
                rock.arrays.place(array, cell) or keyword.place,
                f"{array} is {numbers[cell] + 1} in {cell_name(cell)}, "
                f"but {keyword.name} has only {count} table{'s' * (count != 1)}",
            )
        table = read_table(keyword.item, scanner)
        is_empty = not table[0].values.size and keyword.name not in ("ROCK", "STONE1EX")
        tables.append(tables[-1] if count and is_empty else table)
    return tables


def _rock_regions(deck: Assembly) -> str:
    if (options := deck.last("PROPS", "ROCKOPTS")) is None:
        return "PVTNUM"
    record = options.record
    for at, allowed in enumerate((["PRESSURE"], ["NOSTORE"], ["PVTNUM", "SATNUM", "ROCKNUM"])):
        if (item := record[at]) and item.text.upper() not in allowed:
            raise beyond_builtin(item.place, f"{item.text} in ROCKOPTS")
    return item.text.upper() if item else "PVTNUM"


def _with_rule(deck: Assembly, fluid: Fluid) -> Fluid:
    """Only oil between two other phases needs one."""
    if fluid.gas is None or not fluid.has_water:
        return fluid
    if deck.last("PROPS", "STONE2") or deck.last("PROPS", "STONE"):
        return replace(fluid, three_phase="stone2")
    if deck.last("PROPS", "STONE1"):
        return replace(fluid, three_phase="stone1")
    return fluid

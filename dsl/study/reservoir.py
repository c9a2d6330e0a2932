"""The `reservoir` block."""

from pathlib import Path
from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.file import File
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension, System

_SHARE = k.Amount(above=0, at_most=1)
_BY_CELL = k.OneOf(_SHARE, k.ListOf(_SHARE), k.Call("file", File, 1))


class FluidFile(File):
    """Eclipse's PVTW, ROCK, DENSITY, SWOF and SGOF, with PVT tables or an equation of state."""

    units: Annotated[System, k.Word(("field", "metric"))] = setting("The units of the tables.")


class GridFile(File):
    """A corner-point grid: COORD, ZCORN and any ACTNUM, as text or in an EGRID file."""

    units: Annotated[System, k.Word(("field", "metric"))] = setting("The units of its lengths.")


class GasMixture(Node):
    """A gas by mole fractions, as in `mixture(["CO2", "C1"], [95%, 5%])`."""

    components: Annotated[tuple[str, ...], k.ListOf(k.Text('"CO2"'))] = setting(
        "Names from the fluid's CNAMES."
    )
    fractions: Annotated[tuple[float, ...], k.ListOf(k.FRACTION)] = setting(
        "The mole fraction of each. They add up to 1."
    )


class Brine(Node):
    """CO2 dissolves in the water, as Chang, Coats and Nolen (1998) correlated it."""

    salinity: Annotated[float, k.Amount(Dimension.SHARE, at_least=0, at_most=0.3)] = setting(
        "Dissolved solids, by mass.", 0.0
    )


class ToddLongstaff(Node):
    """Oil and gas mix above a minimum miscibility pressure."""

    pressure: Annotated[float, k.PRESSURE] = setting("The minimum miscibility pressure.")
    mixing: Annotated[float, k.FRACTION] = setting(
        "The mixing parameter, from 0 (none) to 1 (complete).", 0.67
    )
    transition: Annotated[float, k.PRESSURE] = setting(
        "Miscibility sets in linearly over this range below `pressure`.", 20.0
    )


class Land(Node):
    """Water traps gas: the more gas that a cell has held, the more stays behind."""

    max_trapped_gas: Annotated[float, k.FRACTION] = setting(
        "The gas saturation that stays behind in a cell that was full of gas."
    )
    scanning: Annotated[
        Literal["killough", "carlson", "larsen_skauge"],
        k.Word(("killough", "carlson", "larsen_skauge")),
    ] = setting(
        "The model for gas's relative permeability as its saturation falls and rises again.",
        "killough",
    )
    reduction: Annotated[float | None, k.Amount(at_least=0)] = setting(
        "For `larsen_skauge`: gas that follows water has its permeability times the connate "
        "water saturation over the cell's, to this power.",
        None,
        "1",
    )


class ReservoirBlock(Node):
    """The grid, rock and fluid that all realizations share, or a deck that supplies them."""

    grid: Annotated[tuple[int, int, int] | None, k.Extent(k.Whole(), (3,), "25 x 25 x 3")] = (
        setting("Cells along x, y and z.", None, "required without a deck")
    )
    cell: Annotated[
        tuple[float, ...] | GridFile | None,
        k.OneOf(k.Extent(k.LENGTH, (2, 3), "100 x 100 x 30 ft"), k.Call("file", GridFile, 1)),
    ] = setting(
        "A cell's size, or a file with the corners of every cell. With `thickness`, the height "
        "may be left out. Its unit decides whether results are in field or metric units.",
        None,
        "required without a deck",
    )
    thickness: Annotated[tuple[float, ...] | None, k.ListOf(k.LENGTH)] = setting(
        "Each layer's thickness from the top down, in place of the height in `cell`.",
        None,
        "the height in `cell`",
    )
    top: Annotated[float | None, k.Amount(Dimension.LENGTH, at_least=0)] = setting(
        "Depth of the top of the first layer. With a grid file, only the depth of `pressure`.",
        None,
        "required without a deck",
    )
    porosity: Annotated[float | tuple[float, ...] | File | None, _BY_CELL] = setting(
        "One porosity, one for each layer, or a file with PORO.", None, "required without a deck"
    )
    net_to_gross: Annotated[float | tuple[float, ...] | File | None, _BY_CELL] = setting(
        "The share of the rock that is reservoir: one, one for each layer, or a file with NTG.",
        None,
        "1",
    )
    active: Annotated[File | None, k.OneOf(k.Call("file", File, 1), k.Off())] = setting(
        "A file with ACTNUM: 1 for each cell that takes part.", None, "every cell"
    )
    pressure: Annotated[float | None, k.PRESSURE] = setting(
        "Initial pressure at `top`.", None, "required without a deck"
    )
    water_saturation: Annotated[float | tuple[float, ...] | File | None, _BY_CELL] = setting(
        "On day 0: one saturation, one for each layer, or a file with SWAT.",
        None,
        "the first of the fluid's table",
    )
    fluid: Annotated[
        Literal["co2_oil", "co2_oil_eos", "water_oil"] | FluidFile | None,
        k.OneOf(k.Word(("co2_oil", "co2_oil_eos", "water_oil")), k.Call("file", FluidFile, 1)),
    ] = setting(
        "A built-in fluid, or a file of your own. `co2_oil_eos` is compositional.",
        None,
        "required without a deck",
    )
    deck: Annotated[Path | None, k.FilePath()] = setting(
        "An Eclipse-format deck that supplies grid, rock, fluids, initial state and wells.",
        None,
        "no deck",
    )
    injected_gas: Annotated[
        Literal["co2", "hydrocarbon"] | GasMixture | None,
        k.OneOf(k.Word(("co2", "hydrocarbon")), k.Call("mixture", GasMixture, 2)),
    ] = setting(
        "What the injected gas is. Only CO2 earns `co2_credit` and counts as `co2_stored`. "
        "A `mixture` needs a compositional fluid.",
        None,
        "CO2 if it has CO2's density; if compositional, the fluid's own stream, else CO2",
    )
    co2_in_water: Annotated[Brine | None, k.OneOf(k.Call("brine", Brine), k.Off())] = setting(
        "With a compositional fluid: whether CO2 dissolves in the water.",
        None,
        "off, unless a deck has CO2SOL",
    )
    miscibility: Annotated[
        ToddLongstaff | None, k.OneOf(k.Call("todd_longstaff", ToddLongstaff), k.Off())
    ] = setting("Whether gas and oil become miscible at high pressure.", None)
    trapping: Annotated[Land | None, k.OneOf(k.Call("land", Land), k.Off())] = setting(
        "Whether water traps gas. A deck may have EHYSTR instead.", None
    )

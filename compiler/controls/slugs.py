"""A WAG design as a calendar: slug sizes and ratios become days, at the starting rates."""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.controls.assignments import WellControls
from wagopt.compiler.controls.field_limits import starting
from wagopt.compiler.fluids.properties import by_region, shrinkage
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.schedule import Wag
from wagopt.dsl.units import BARREL, MSCF


def slug_days(
    wag: Wag,
    lifetime: float,
    field: Field,
    wells: Sequence[Well],
    assigned: Sequence[WellControls],
    problems: Problems,
) -> Floats:
    """(cycles, 2): how long each cycle injects gas, and how long water."""
    for controls in assigned:
        if statement := controls.get("half_cycle"):
            message = "`half_cycle` cannot be set where the design gives the half-cycles' lengths"
            help = "leave out `slug`, `ratio`, `pre_flush` and `chase_water`, or sweep over them"
            raise StudyError.at(statement.place("control"), message, help)
    if wag.slug and wag.chase_water:
        message = "with `slug`, chase water fills the rest of the lifetime"
        raise StudyError.at(wag.place("chase_water"), message, "leave `chase_water` out")
    room = lifetime - (wag.pre_flush or 0) - (wag.chase_water or 0)
    if room <= 0:
        message = f"this leaves the cycles no time in a lifetime of {lifetime:g} days"
        raise StudyError.at(wag.place("chase_water" if wag.chase_water else "pre_flush"), message)
    days = np.ones((wag.cycles, 2))
    if wag.slug or wag.ratio:
        days = _by_volume(wag, field, wells, assigned, problems)
    if not wag.slug:
        return np.asarray(days * (room / wag.cycles) / days.sum(axis=1, keepdims=True))
    if days.sum() > room * (1 + 1e-9):
        raise StudyError.at(
            wag.place("cycles"),
            f"these slugs take {days.sum():.5g} days at the starting rates, "
            f"but the lifetime leaves them {room:g}",
            "use fewer cycles, smaller slugs or higher rates",
        )
    return days


def _by_volume(
    wag: Wag,
    field: Field,
    wells: Sequence[Well],
    assigned: Sequence[WellControls],
    problems: Problems,
) -> Floats:
    setting = "slug" if wag.slug else "ratio"
    if field.deck:
        raise StudyError.at(
            wag.place(setting),
            f"`{setting}` needs the reservoir's volumes, which a deck on Flow does not give",
            "use the built-in simulator, or equal half-cycles",
        )
    rates, varied = np.zeros(2), False
    for column, fluid in enumerate(("gas", "water")):
        for well, controls in zip(wells, assigned, strict=True):
            if (statement := controls.get(fluid)) is None:
                continue
            if statement.control == "bhp":
                message = f"`{setting}` goes by rates, but {well.name} is on `bhp`"
                help = "control it by `gas_rate` and `water_rate`, with `max_bhp` as its limit"
                raise StudyError.at(wag.place(setting), message, help)
            rates[column] += starting(statement)
            varied |= isinstance(statement, Vary)
        if rates[column] == 0:
            message = f"`{setting}` goes by the starting rates, which inject no {fluid}"
            raise StudyError.at(wag.place(setting), message)
    pores, *surface = np.mean([_volumes(each) for each in field.realizations], axis=0)
    gas = _by_cycle(wag, "slug")
    sizes = f"{pores:,.0f} m3, or {surface[0]:,.0f} m3"
    if field.units == "field":
        sizes = f"{pores / BARREL:,.0f} bbl, or {surface[0] / MSCF:,.0f} Mscf"
    problems.note(
        wag.place(setting),
        f"one HCPV is {sizes} of gas at the initial pressure",
        "the switches keep their days, so slugs change with the rates that the optimizer chooses"
        if varied
        else "the switches keep their days, so a well that is cut back injects less",
    )
    return np.asarray(np.column_stack([gas, gas * _by_cycle(wag, "ratio")]) * surface / rates)


def _by_cycle(wag: Wag, setting: str) -> Floats:
    values = np.atleast_1d(getattr(wag, setting) or 1.0)
    if values.size > wag.cycles:
        message = f"{setting} has {values.size} values, but `cycles` is {wag.cycles}"
        raise StudyError.at(wag.place(setting), message)
    return np.pad(values, (0, wag.cycles - values.size), mode="edge")


def _volumes(realization: Realization) -> tuple[float, float, float]:
    """The pores that first held hydrocarbons, and the gas and the water that would fill them.

    In the language, `water_saturation` is what a waterflood has left since then.
    """
    reservoir, of_deck = realization.reservoir, realization.operations is not None
    assert reservoir is not None
    active, initial, regions = reservoir.pore_volume > 0, reservoir.initial, reservoir.regions
    water = initial.water_saturation[active] if of_deck else reservoir.fluid.water_oil.saturation[0]
    pores, pressure = reservoir.pore_volume[active] * (1 - water), initial.pressure[active]
    fluids = regions.fluids if regions else (reservoir.fluid,)
    region = regions.pvt[active] if regions else np.zeros(pores.size, dtype=np.int64)
    by_gas, by_water = (by_region(each, fluids, region, pressure) for each in (_gas, _water))
    return float(pores.sum()), float(pores @ by_gas), float(pores @ by_water)


def _gas(fluid: Fluid, pressure: Floats) -> Floats:
    assert fluid.gas is not None
    return shrinkage(fluid.gas, pressure)


def _water(fluid: Fluid, pressure: Floats) -> Floats:
    return shrinkage(fluid.water, pressure)

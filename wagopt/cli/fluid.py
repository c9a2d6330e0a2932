"""`wag fluid`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wagopt.cli.options import AsJson, Overrides, StudyFile, Variant, origin_of
from wagopt.cli.output import emit, show, table
from wagopt.runtime.errors import RunError, UsageError

if TYPE_CHECKING:
    from wagopt.compiler.plan import Plan
    from wagopt.runtime.report.fluid import FluidReport


def fluid(
    study: StudyFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PNG",
            help="The plots. Default: NAME-fluid.png, unless --json.",
        ),
    ] = None,
    overrides: Overrides = None,
    variant: Variant = None,
    as_json: AsJson = False,
) -> None:
    """Show the oil's bubble point, its swelling and viscosity with gas, and when it is miscible."""
    from wagopt.compiler.fluids.eos.flash import FlashError
    from wagopt.runtime.report.fluid import of_equation_of_state, of_tables

    if output and output.suffix.lower() != ".png":
        raise UsageError(f"the plots are a PNG, so `{output.name}` should end in `.png`")
    origin = origin_of(study, overrides, variant, None)
    plan = origin.compile(origin.read(), optimizing=False)
    if not (plan.composition or plan.realizations[0].reservoir):  # Flow reads its own tables
        origin = origin_of(study, overrides, variant, "builtin")
        plan = origin.compile(origin.read(), optimizing=False)
    if plan.composition:
        try:
            report = of_equation_of_state(plan.composition)
        except FlashError as error:
            raise RunError(f"{error} for this fluid") from None
    else:
        assert plan.realizations[0].reservoir
        report = of_tables(plan.realizations[0].reservoir)
    plots = output or (None if as_json else Path(f"{plan.name}-fluid.png"))
    if plots := plots if report.added.size else None:
        from wagopt.runtime.report.plots.fluid import fluid_plots

        plots.write_bytes(fluid_plots(report, plan.units))
    if as_json:
        emit(_answer(plan, report) | {"plots": plots and str(plots.absolute())})
    else:
        _show(plan, report, plots)


def _pressures(plan: Plan, report: FluidReport) -> dict[str, float | None]:
    """In the user's units."""
    from wagopt.dsl.units import Dimension
    from wagopt.runtime.display.units import unit_of

    found = {"bubble_point": report.bubble_point}
    if plan.composition:
        found["dew_point"] = report.dew_point
        found["mmp"] = report.miscibility.pressure if report.miscibility else None
    elif plan.miscibility:
        found["mmp"] = plan.miscibility.pressure
    size = unit_of(Dimension.PRESSURE, plan.units).size
    return {name: None if value is None else value / size for name, value in found.items()}


def _columns(plan: Plan, report: FluidReport) -> dict[str, tuple[str, list[float]]]:
    """By JSON key, with their headers."""
    from wagopt.dsl.units import Dimension
    from wagopt.runtime.display.units import unit_of

    pressure = unit_of(Dimension.PRESSURE, plan.units)
    ratio = unit_of(Dimension.GAS_OIL_RATIO, plan.units)
    columns = {
        "gas_mole_fraction": ("Gas added\nmole fraction", report.mole_fraction),
        "gas_added": (f"Gas added\n{ratio.name}", report.added / ratio.size),
        "saturation_pressure": (
            f"Saturation pressure\n{pressure.name}",
            report.saturation_pressure / pressure.size,
        ),
        "swelling_factor": ("Swelling\nfactor", report.swelling),
        "viscosity": ("Viscosity\ncP", report.viscosity),
    }
    return {key: (head, v.tolist()) for key, (head, v) in columns.items() if v is not None}


def _answer(plan: Plan, report: FluidReport) -> dict[str, object]:
    columns = _columns(plan, report)
    rows = zip(*(values for _, values in columns.values()), strict=True)
    answer: dict[str, object] = {"units": plan.units, **_pressures(plan, report)}
    if mixtures := plan.composition:
        answer["components"], answer["oil"] = mixtures.eos.names, mixtures.oil.tolist()
        answer["injected_gas"] = mixtures.streams[0].tolist() if mixtures.has_stream else None
    return answer | {"swelling": [dict(zip(columns, row, strict=True)) for row in rows]}


def _show(plan: Plan, report: FluidReport, plots: Path | None) -> None:
    from wagopt.dsl.units import Dimension
    from wagopt.runtime.display.units import number

    unit, pressures = Dimension.PRESSURE.usual_unit(plan.units), _pressures(plan, report)
    titles = {
        "bubble_point": "Bubble point of the initial oil",
        "dew_point": "Dew point of the initial fluid",
        "mmp": "Minimum miscibility pressure" + ", as the study states it" * (not plan.composition),
    }
    for key, value in pressures.items():
        if value is not None:
            show(f"{titles[key]}: {number(value)} {unit}")
    if not report.added.size:
        show(
            "The oil has no bubble point" + ": its tables dissolve no gas." * (not plan.composition)
        )
    if report.miscibility and report.miscibility.pressure is None:
        show("The injected gas is not miscible with this oil at any pressure.")
    if mixtures := plan.composition:
        gas = [mixtures.streams[0]] * mixtures.has_stream
        components = table("Component", "Oil\nmole %", *["Injected gas\nmole %"] * len(gas))
        for name, *shares in zip(mixtures.eos.names, mixtures.oil, *gas, strict=True):
            components.add_row(name, *(f"{100 * share:.2f}" for share in shares))
        show("")
        show(components)
    if report.added.size:
        columns = _columns(plan, report).values()
        swelling = table(*(header for header, _ in columns), text_columns=0)
        for row in zip(*(values for _, values in columns), strict=True):
            swelling.add_row(*map(number, row))
        show("")
        show(swelling)
    if plots:
        show(f"\nPlots: {plots}")

"""How oil changes as gas dissolves in it, and how a flood comes to be miscible."""

from matplotlib.figure import Figure

from wagopt.dsl.units import Dimension, System
from wagopt.runtime.display.units import number, unit_of
from wagopt.runtime.report.fluid import FluidReport
from wagopt.runtime.report.plots import style


@style.Plot
def fluid_plots(report: FluidReport, units: System) -> Figure:
    pressure, ratio = unit_of(Dimension.PRESSURE, units), unit_of(Dimension.GAS_OIL_RATIO, units)
    mixing = report.miscibility
    figure = Figure((8, 6) if mixing else (10, 3.2), layout="constrained")
    panels = figure.subplots(*((2, 2) if mixing else (1, 3)), squeeze=False).ravel()
    added, label = report.added / ratio.size, f"Gas added ({ratio.name})"
    if report.mole_fraction is not None:
        added, label = 100 * report.mole_fraction, "Gas added (% of the moles)"
    curves = {
        f"Saturation pressure ({pressure.name})": report.saturation_pressure / pressure.size,
        "Swelling factor": report.swelling,
        "Viscosity at saturation (cP)": report.viscosity,
    }
    for axes, (title, values) in zip(panels, curves.items(), strict=False):
        axes.plot(added, values, markersize=4, **style.series_style(0))
        axes.set(title=title, xlabel=label)
    if mixing:
        axes, look = panels[-1], style.series_style(0)
        axes.plot(mixing.pressures / pressure.size, mixing.tie_lines, markersize=4, **look)
        title = "Shortest tie line: never miscible"
        if mixing.pressure:
            axes.axvline(mmp := mixing.pressure / pressure.size, color=style.VERMILION)
            title = f"Shortest tie line: miscible from {number(mmp)} {pressure.name}"
        axes.set(title=title, xlabel=f"Pressure ({pressure.name})", ylim=(0, None))
    for axes in panels:
        axes.grid()
    return figure

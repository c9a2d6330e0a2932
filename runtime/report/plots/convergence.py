"""How the objective and the spread of NPV moved as simulations were spent."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Stage
from wagopt.runtime.display.units import npv_unit, quantity_title, quantity_unit
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.result import Iteration, Result


@style.Plot
def convergence(result: Result, stages: tuple[Stage, ...]) -> Figure:
    """A panel per stage with its objective and, for NPV, the ensemble's mean and range."""
    history = _standing(result)
    reached = sorted({iteration.stage for iteration in history})
    figure, panels = layout.sheet(layout.wrapped(len(reached), columns=2, height=2.7))
    for index, axes in zip(reached, panels, strict=True):
        stage = stages[index]
        own = [iteration for iteration in history if iteration.stage == index]
        spent = [iteration.simulations for iteration in own]
        values = [iteration.value for iteration in own]
        earlier = [iteration for iteration in history if iteration.stage < index]
        if earlier:  # a later stage starts where the one before it ended
            own.insert(0, earlier[-1])
            spent.insert(0, earlier[-1].simulations)
            values.insert(0, earlier[-1].values.measure(stage.measure))
        ensemble = np.array([iteration.values.of(stage.measure.quantity) for iteration in own])
        spread = stage.measure.kind.spread
        unit = quantity_unit(stage.measure.quantity, result.units)
        unit = unit.scaled_to(values if spread else ensemble)
        ensemble /= unit.size
        if ensemble.shape[1] > 1 and not spread:
            draw_range(axes, spent, ensemble)
            if stage.measure.kind.risk:
                mean = np.average(ensemble, axis=1, weights=own[0].values.weights)
                axes.plot(spent, mean, "--", color=style.GREY, label="mean")
        dots: style.Look = {"marker": "o", "markersize": 3} if len(spent) < 40 else {}
        scaled = np.array(values) / unit.size
        axes.plot(spent, scaled, color=style.BLUE, label=str(stage.measure), **dots)
        verb = "maximize" if stage.maximize else "minimize"
        axes.set(title=f"Stage {index + 1}: {verb} {stage.measure}", xlabel="Simulations")
        axes.set_ylabel(f"{quantity_title(stage.measure.quantity)} ({unit.name})")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        axes.grid()
        axes.legend(loc="best")
    return figure


@style.Plot
def convergence_overlaid(results: Mapping[str, Result]) -> Figure:
    """The mean and the worst NPV of several runs."""
    ensemble = any(len(result.realizations) > 1 for result in results.values())
    statistics = {"mean": "Mean NPV", "min": "Worst NPV"} if ensemble else {"mean": "NPV"}
    rows = layout.wrapped(len(statistics), columns=2, height=3.0)
    figure, panels = layout.sheet(rows, legend_lines=(len(results) + 1) // 2)
    unit = npv_unit([step.values.mean for result in results.values() for step in result.history])
    for axes, (statistic, title) in zip(panels, statistics.items(), strict=True):
        for index, (label, result) in enumerate(results.items()):
            axes.plot(
                [step.simulations for step in result.history],
                [step.values.statistics()[statistic] / unit.size for step in result.history],
                label=layout.shorten(label, layout.HALF_LINE),
                markevery=0.12 if len(result.history) > 8 else 1,
                markersize=4,
                **style.series_style(index),
            )
        axes.set(title=title, xlabel="Simulations", ylabel=f"NPV ({unit.name})")
        axes.grid()
    layout.legend_below(figure, panels[0], columns=2)
    return figure


def draw_range(axes: Axes, spent: Sequence[int], ensemble: Floats) -> None:
    """A band that holds all the (iterations, realizations) values."""
    low, high = ensemble.min(axis=1), ensemble.max(axis=1)
    axes.fill_between(
        spent, low, high, color=style.SKY, alpha=0.25, lw=0, label="lowest to highest"
    )


def _standing(result: Result) -> list[Iteration]:
    """Without the stages that were run again after an earlier one got more budget."""
    history: list[Iteration] = []
    for iteration in result.history:
        while history and history[-1].stage > iteration.stage:
            history.pop()
        history.append(iteration)
    return history

"""Panels placed by fixed margins, in inches. Matplotlib's own layouts double the time of a plot."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

WIDTH = 10.0
AXIS = 0.8  # for the ticks and label of a y axis
SCALE = 0.95  # for a colour scale
LINE = 0.16  # for a named row
HALF_LINE = 60  # characters of a label in a legend of two columns
_TITLE, _X_AXIS, _EDGE, _LEGEND_LINE = 0.33, 0.47, 0.2, 0.2
_NAME_POINTS = 8
_LONGEST_LABEL = 40


@dataclass(frozen=True)
class PanelRow:
    """Panels side by side, in the first of so many columns."""

    height: float
    panels: int = 1
    columns: int = 1
    below: float = 0.0  # extra room for slanted labels


def wrapped(count: int, columns: int, height: float, below: float = 0.0) -> list[PanelRow]:
    """Rows that hold `count` panels."""
    columns = min(columns, count) or 1
    return [
        PanelRow(height, min(columns, count - n), columns, below) for n in range(0, count, columns)
    ]


def sheet(
    rows: Sequence[PanelRow],
    left: float = AXIS,
    gap: float = AXIS + 0.1,
    right: float = _EDGE,
    legend_lines: int = 0,
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels in reading order."""
    total = sum(_TITLE + row.height + _X_AXIS + row.below for row in rows)
    total += legend_lines and 0.1 + _LEGEND_LINE * legend_lines
    figure, panels, top = Figure(figsize=(WIDTH, total)), [], total
    for row in rows:
        top -= _TITLE + row.height
        width = (WIDTH - left - right - gap * (row.columns - 1)) / row.columns
        for column in range(row.panels):
            x = left + column * (width + gap)
            panels.append(
                figure.add_axes((x / WIDTH, top / total, width / WIDTH, row.height / total))
            )
        top -= _X_AXIS + row.below
    return figure, panels


def legend_below(figure: Figure, axes: Axes, columns: int = 4) -> None:
    """The legend of one panel, under the whole figure where it hides nothing."""
    handles, _ = axes.get_legend_handles_labels()
    figure.legend(handles=handles, loc="lower center", ncols=columns, borderaxespad=0.1)


def shorten(label: str, longest: int = _LONGEST_LABEL) -> str:
    """A label that leaves room for the plot, cut in the middle."""
    if len(label) <= longest:
        return label
    half = longest // 2
    return f"{label[: half - 1]}…{label[-half:]}"


def width_of(text: str, points: float) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(
        text, FontProperties(size=points), False
    )
    return 1.08 * width / 72  # hinting widens small text


def room_for(names: Iterable[str]) -> float:
    """The margin that `name_rows` needs."""
    return _EDGE + max(width_of(shorten(name), _NAME_POINTS) for name in names)


def name_rows(axes: Axes, names: Sequence[str], shown: bool = True) -> None:
    """Rows centred on 0, 1, 2, … from the top down. Plain text is much cheaper than ticks."""
    axes.set(yticks=[], ylim=(len(names) - 0.5, -0.5))
    beside = blended_transform_factory(_inches_from(axes, 0), axes.transData)
    for row, name in enumerate(names if shown else ()):
        axes.text(
            -0.05,
            row,
            shorten(name),
            transform=beside,
            size=_NAME_POINTS,
            ha="right",
            va="center_baseline",
        )


def scale_beside(axes: Axes) -> Axes:
    """Room for a colour scale as high as a panel, and equally wide beside any panel."""
    transform = blended_transform_factory(_inches_from(axes, 1), axes.transAxes)
    return axes.inset_axes((0.08, 0, 0.12, 1), transform=transform)


def _inches_from(axes: Axes, edge: int) -> Any:
    panel: Any = axes.transAxes
    return axes.figure.dpi_scale_trans + ScaledTranslation(edge, 0, panel)

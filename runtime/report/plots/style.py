"""The look that all plots share."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import update_wrapper
from io import BytesIO
from typing import Any, Generic, Literal, ParamSpec

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

# Okabe and Ito's palette, which stays distinct under every common colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY = "#E69F00", "#56B4E9", "#6B6B6B"
_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000")
_MARKERS = "os^Dv"

SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # `$` in a name or a unit is a dollar sign
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # spares a costly search for the title's place
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "figure.dpi": 120,
}

P = ParamSpec("P")
Look = dict[str, Any]  # matplotlib's keywords for how something is drawn


@dataclass
class Plot(Generic[P]):
    """Turns a function that builds a figure into one that returns its PNG, in our style."""

    figure: Callable[P, Figure]

    def __post_init__(self) -> None:
        update_wrapper(self, self.figure)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> bytes:
        png = BytesIO()
        with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            canvas: Any = FigureCanvasAgg(self.figure(*args, **kwargs))
            canvas.print_png(png, metadata={"Software": None}, pil_kwargs={"compress_level": 4})
        return png.getvalue()


def series_style(index: int) -> Look:
    """Colour and marker of the index-th series, so that neither alone has to tell them apart."""
    return {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def log_axis(axes: Axes, which: Literal["x", "y"], low: float, high: float) -> None:
    """Make an axis logarithmic, labelled 0.1, 1, 10 since the usual powers need mathtext."""
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    plain_log_ticks(axes.xaxis if which == "x" else axes.yaxis, high / low)


def plain_log_ticks(axis: Axis, factor: float) -> None:
    """Ticks for a logarithmic axis whose ends differ by `factor`."""
    steps = (1, 1.5, 2, 3, 5, 7) if factor < 8 else (1, 2, 5) if factor < 200 else (1,)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_locator(NullLocator())

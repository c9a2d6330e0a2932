"""Numbers in the user's units, at a size that reads well."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wagopt.compiler.arrays import Ints
from wagopt.dsl.choices import QUANTITIES, Quantity
from wagopt.dsl.units import Dimension, System, to_internal
from wagopt.runtime.display.wording import money


@dataclass(frozen=True)
class Unit:
    """A unit's name, and its size in the inside system."""

    name: str
    size: float

    def scaled_to(self, values: ArrayLike) -> "Unit":
        """In thousands or millions, if these inside values would be long without."""
        if "/" in self.name and not self.name.endswith("/day"):  # a ratio
            return self
        largest = np.abs(np.asarray(values, dtype=np.float64)).max(initial=0) / self.size
        for least, word, factor in ((1e6, "million", 1e6), (1e4, "thousand", 1e3)):
            if largest >= least:
                name = f"{word} {self.name}"
                name = name.replace("thousand Mscf", "MMscf").replace("million Mscf", "Bscf")
                return Unit(name, factor * self.size)
        return self


def unit_of(dimension: Dimension, system: System) -> Unit:
    name = dimension.usual_unit(system)
    return Unit(name, to_internal(1, name, dimension))


def stream_unit(stream: str, system: System, rate: bool = False) -> Unit:
    """For one of `STREAMS`."""
    if stream.startswith("gas"):
        return unit_of(Dimension.GAS_RATE if rate else Dimension.GAS_VOLUME, system)
    return unit_of(Dimension.LIQUID_RATE if rate else Dimension.LIQUID_VOLUME, system)


def quantity_unit(quantity: Quantity, system: System) -> Unit:
    dimension = QUANTITIES[quantity].dimension
    return Unit("tonnes", 1) if dimension is Dimension.MASS else unit_of(dimension, system)


def quantity_title(quantity: Quantity) -> str:
    words = QUANTITIES[quantity].words
    return words[0].upper() + words[1:]


def npv_unit(values: ArrayLike) -> Unit:
    return Unit("$", 1).scaled_to(values)


def amount(value: float, quantity: Quantity, system: System) -> str:
    """A measure of a quantity, with its unit."""
    if QUANTITIES[quantity].dimension is Dimension.MONEY:
        return money(value)
    unit = quantity_unit(quantity, system).scaled_to(value)
    return f"{number(value / unit.size)} {unit.name}"


def number(value: float) -> str:
    """Four significant digits or more, and no exponent."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 4) + 0:.4g}"


def layers_text(layers: Ints) -> str:
    """Of layers counted from 0."""
    first, last = layers.min() + 1, layers.max() + 1
    return f"layer {first}" if first == last else f"layers {first}–{last}"


def in_words(stream: str) -> str:
    return stream.replace("_", " ").capitalize()

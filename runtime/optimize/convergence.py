"""The stopping rule that all loops share (equations 2.12 and 2.13)."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats

VALUE_TOLERANCE = 1e-4
LOGIT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Change:
    """Relative changes of the objective and of the controls, or tolerances for them."""

    value: float
    logits: float

    @classmethod
    def between(cls, old: Floats, new: Floats, old_value: float, new_value: float) -> "Change":
        """From one iterate to another."""
        return cls(
            abs(new_value - old_value) / max(abs(old_value), 1.0),
            float(np.linalg.norm(new - old)) / max(float(np.linalg.norm(old)), 1.0),
        )

    def within(self, tolerance: "Change") -> bool:
        """Whether both changes are small enough."""
        return self.value <= tolerance.value and self.logits <= tolerance.logits

    def tightened(self, factor: float) -> "Change":
        """Smaller tolerances, down to the final ones."""
        return Change(
            max(self.value * factor, VALUE_TOLERANCE), max(self.logits * factor, LOGIT_TOLERANCE)
        )


FINAL = Change(VALUE_TOLERANCE, LOGIT_TOLERANCE)

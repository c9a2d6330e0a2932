"""Where a Plan comes from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from wagopt.dsl import read_study
from wagopt.dsl.study import Study

SimulatorName = Literal["builtin", "flow"]


@dataclass(frozen=True)
class Origin:
    """A study, and what the command line changes in it."""

    study: Path
    overrides: Mapping[str, str] = field(default_factory=dict)
    variant: str | None = None
    simulator: SimulatorName | None = None

    def read(self) -> Study:
        return read_study(self.study, overrides=self.overrides, variant=self.variant)

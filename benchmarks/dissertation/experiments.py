"""Which sweeps make up each experiment, and what is spent on them by default.

The studies hold the published budgets. An experiment is `reduced` where those, on all its seeds,
would take two cores over 20 minutes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

ROOT = Path(__file__).parents[2]
STUDIES = ROOT / "studies" / "dissertation"

Scale = Literal["tiny", "reduced", "published"]


@dataclass(frozen=True)
class Sweep:
    """One `wag sweep`. Its trials are the experiment's cases, named by their swept values."""

    study: str
    reduced: Mapping[str, int | str] = field(default_factory=dict)  # `--set` by default
    variant: str | None = None
    start: str | None = None  # the earlier case whose controls this one starts from
    scales: tuple[Scale, ...] = ("tiny", "reduced", "published")
    prefix: str = ""  # of its cases' names

    @property
    def path(self) -> Path:
        return STUDIES / f"{self.study}.wag"


@dataclass(frozen=True)
class Experiment:
    """A row of the results page."""

    sweeps: tuple[Sweep, ...]
    seeds: int = 1  # three where the published differences are small

    def at(self, scale: Scale) -> list[Sweep]:
        return [sweep for sweep in self.sweeps if scale in sweep.scales]


def _of(*sweeps: Sweep, seeds: int = 1) -> Experiment:
    return Experiment(sweeps, seeds)


_COARSE: tuple[Scale, ...] = ("tiny", "reduced")

EXPERIMENTS = {
    1: _of(Sweep("01_cycles"), seeds=3),
    2: _of(Sweep("02_processes")),
    3: _of(Sweep("03_foam"), Sweep("03_foam", variant="sag_from_wag", start="wag")),
    4: _of(Sweep("04_perturbations"), seeds=3),
    5: _of(Sweep("05_valves"), seeds=3),
    6: _of(
        Sweep("06_size_and_guess"),
        Sweep("06_size_and_guess", variant="from_wells", start="wells_first"),
        Sweep("06_size_and_guess", variant="from_valves", start="valves_first"),
        seeds=3,
    ),
    7: _of(Sweep("07_valves_anisotropic"), seeds=3),
    8: _of(Sweep("08_pressure_control"), seeds=3),
    9: _of(Sweep("09_lifetime"), seeds=3),
    10: _of(Sweep("10_directions")),
    11: _of(
        Sweep("coarse/11_brugge_size", {"budget": 840}, scales=_COARSE),
        Sweep("coarse/11_brugge_size_risk", {"budget": 900, "risk_budget": 450}, scales=_COARSE),
        *(
            Sweep(
                "11_brugge_size",
                {"budget": 105, "direction": direction},
                scales=("reduced",),
                prefix="full grid ",
            )
            for direction in ("enopt", "ss_stosag")
        ),
        Sweep("11_brugge_size", scales=("published",)),
        Sweep("11_brugge_size_risk", scales=("published",)),
    ),
    12: _of(Sweep("12_risk"), seeds=3),
    13: _of(Sweep("13_risk_ratio"), seeds=3),
    14: _of(Sweep("14_risk_share"), seeds=3),
    15: _of(Sweep("15_risk_alone"), seeds=3),
    16: _of(Sweep("16_lengths"), seeds=3),
    17: _of(Sweep("17_lengths_in_channels", {"budget": 500}), seeds=3),
    18: _of(Sweep("18_lengths_robust"), seeds=3),
}

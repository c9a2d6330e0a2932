"""Names that a study chooses between and a Plan keeps. Importing them loads no models."""

from typing import Literal

Method = Literal["auto", "enopt", "f_stosag", "sf_stosag", "stosag", "ss_stosag"]
FailedSearch = Literal["resample", "accept_best"]
Quantity = Literal["npv", "oil_produced", "co2_stored"]
Statistic = Literal["mean", "std", "worst", "cvar", "quantile"]
SimulatorName = Literal["builtin", "flow"]
BatchSystem = Literal["slurm", "pbs", "lsf"]

"""MLflow's table of runs, arranged so that they can be told apart and ranked."""

from collections.abc import Mapping, Sequence

from wagopt.dsl.units import BARREL, MSCF, System
from wagopt.runtime.result import Values
from wagopt.runtime.tracking.info import RunInfo

# Metrics at a size that reads well in a table: the quantity, and the size of the name's unit.
_MEANS: dict[System, dict[str, tuple[str, float]]] = {
    "field": {
        "oil_MSTB": ("oil_produced", 1e3 * BARREL),
        "bought_MMscf": ("co2_purchased", 1e3 * MSCF),
    },
    "metric": {"oil_ksm3": ("oil_produced", 1e3), "bought_MMsm3": ("co2_purchased", 1e6)},
}
_STORED = {"stored_kt": ("co2_stored", 1e3)}
_SHOWN = (
    "npv_millions",
    "gain",
    "worst_millions",
    *(name for names in zip(*_MEANS.values(), strict=True) for name in names),
    *_STORED,
)
_NAME, _CREATED = "attributes.`Run Name`", "runDateAndNestInfo"  # columns that are always there
_MOST_PARAMETERS = 6
_CHARACTER, _MARGIN, _WIDEST = 7, 42, 220  # pixels


def table_metrics(values: Values, system: System) -> dict[str, float]:
    """Rounded, since the table shows every digit."""
    found = {"npv_millions": values.mean / 1e6, "worst_millions": values.min / 1e6}
    for name, (quantity, size) in (_MEANS[system] | _STORED).items():
        if quantity in values.quantities:
            found[name] = values.mean_of(quantity) / size
    return {name: float(f"{value:.5g}") for name, value in found.items()}


def view_of(runs: Sequence[RunInfo], sweep: RunInfo | None) -> dict[str, object]:
    """The state of MLflow's page, for the runs of one study or the trials of one of its sweeps.

    Any order but by date also lifts the trials out from under their sweep.
    """
    if sweep:
        runs = [run for run in runs if run.tags.get("wag.sweep") == sweep.run_id]
    runs = [run for run in runs if run.kind != "sweep"]
    metrics = [name for name in _SHOWN if any(run.metrics.get(name) for run in runs)]
    if any("npv_mean" in run.metrics and _SHOWN[0] not in run.metrics for run in runs):
        metrics.insert(0, "npv_mean")  # an earlier wagopt logged no other
    ranked = any("rank" in run.metrics for run in runs)
    if sweep and sweep.params.get("score") != "mean(npv)":
        metrics.insert(0, "score")
    columns = {_key("metrics", "rank"): _width("rank")} if ranked else {}
    columns |= {_key("metrics", name): _width(name, "000.00") for name in metrics[:1]}
    for name in _parameters(runs, swept=sweep is not None):
        columns[_key("params", name)] = _width(name, *(run.params.get(name, "") for run in runs))
    columns |= {_key("metrics", name): _width(name, "000.00") for name in metrics[1:]}
    if any(run.tags.get("wag.feasible") == "false" for run in runs):
        columns = {_key("tags", "wag.feasible"): _width("wag.feasible"), **columns}
    by_rank = bool(sweep) and ranked
    return {
        "searchFilter": f"tags.`wag.sweep` = '{sweep.run_id}'"
        if sweep
        else "tags.`wag.kind` != 'sweep'",
        "orderByKey": _key("metrics", "rank" if by_rank else "npv_mean"),
        "orderByAsc": by_rank,
        "selectedColumns": list(columns),
        "columnOrder": [_NAME, _CREATED, *columns],
        # A trial's name only repeats its parameters, and of its date only the status icon is left.
        "columnWidths": ({_NAME: 120, _CREATED: 36} if sweep else {_NAME: _WIDEST}) | columns,
    }


def _parameters(runs: Sequence[RunInfo], swept: bool) -> list[str]:
    """Those in which the runs differ: `let`s and the variant, or for want of those any setting."""
    every: list[Mapping[str, str]] = [run.params for run in runs if run.params]
    names = dict.fromkeys(name for params in every for name in params)
    differing = [name for name in names if len({params.get(name) for params in every}) > 1]
    named = [name for name in differing if name.startswith("let.") or name == "study.variant"]
    others = [] if swept else [name for name in differing if not name.startswith("sweep.")][:2]
    return (named or others)[:_MOST_PARAMETERS]


def _key(kind: str, name: str) -> str:
    return f"{kind}.`{name}`"


def _width(*texts: str) -> int:
    return min(_MARGIN + _CHARACTER * max(map(len, texts)), _WIDEST)

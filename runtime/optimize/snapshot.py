"""The optimizer's state as JSON and arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wagopt.compiler.plan.stages import Constraint, Measure, Multiscale, Stage
from wagopt.dsl.choices import METHODS
from wagopt.runtime.optimize.algorithms import algorithm_of
from wagopt.runtime.optimize.convergence import Change
from wagopt.runtime.optimize.lagrangian import Lagrangian
from wagopt.runtime.optimize.messages import Point
from wagopt.runtime.optimize.multiscale import Level
from wagopt.runtime.optimize.projection import Projection
from wagopt.runtime.optimize.search import Progress

VERSION = 1

# These names and their records' fields are the stored format. Nothing else is ever built from one.
RECORDS: dict[str, type[Any]] = {
    **{algorithm.__name__.lower(): algorithm for algorithm in map(algorithm_of, METHODS)},
    "change": Change,
    "constraint": Constraint,
    "lagrangian": Lagrangian,
    "level": Level,
    "measure": Measure,
    "multiscale": Multiscale,
    "point": Point,
    "progress": Progress,
    "projection": Projection,
    "stage": Stage,
}
NAMES = {record: name for name, record in RECORDS.items()}
# The stored names of the fields that the code calls otherwise, by record.
STORED_AS = {"auto": {"damping": "pace", "priority": "credit"}}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`data` is JSON, in which `{"array": name}` stands for one of `arrays`."""

    data: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def pack(state: dict[str, Any]) -> Snapshot:
    """From records, arrays, lists and scalars."""
    arrays: dict[str, NDArray[Any]] = {}

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            name = f"a{len(arrays)}"
            arrays[name] = value.copy()
            return {"array": name}
        if type(value) in NAMES:
            record = NAMES[type(value)]
            keys = STORED_AS.get(record, {})
            content = {keys.get(f.name, f.name): getattr(value, f.name) for f in fields(value)}
            return {"record": record} | {key: plain(item) for key, item in content.items()}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value

    return Snapshot({"version": VERSION} | {key: plain(state[key]) for key in state}, arrays)


def unpack(snapshot: Snapshot) -> dict[str, Any]:
    """What `pack` was given, with tuples for lists."""
    if (version := snapshot.data.get("version")) != VERSION:
        raise ValueError(f"the optimizer's state has version {version}; this one reads {VERSION}")

    def built(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(built(item) for item in value)
        if not isinstance(value, dict):
            return value
        if "array" in value:
            return np.array(snapshot.arrays[value["array"]])
        names = {key: name for name, key in STORED_AS.get(value["record"], {}).items()}
        content = {names.get(key) or key: built(item) for key, item in value.items()}
        return RECORDS[content.pop("record")](**content)

    return {key: built(value) for key, value in snapshot.data.items()}


def points_of(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """For each Point in it, the names of the arrays of its logits and of its values."""
    waiting: list[Any] = [snapshot.data]
    while waiting:
        value = waiting.pop()
        if isinstance(value, list):
            waiting += value
        elif isinstance(value, dict) and value.get("record") == NAMES[Point]:
            yield value["logits"]["array"], value["values"]["array"]
        elif isinstance(value, dict):
            waiting += value.values()

"""Hashes of what decides a result: not of titles, comments, folders or where simulations run."""

import json
from hashlib import sha256
from pathlib import Path

from pydantic import BaseModel

from wagopt.compiler.controls.assignments import WellControls
from wagopt.compiler.run import REVISION
from wagopt.dsl.study import Study
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.objective import ObjectiveBlock, StageStatement

FIRST_VIOLATION = 0.01  # the default of revision 1


def problem_hash(study: Study, assigned: list[WellControls], files: dict[Path, str]) -> str:
    """Everything but the stages. Data `files` count by their digests."""
    blocks = [
        study.reservoir,
        study.ensemble,
        study.wells,
        study.icvs,
        study.schedule,
        study.economics,
    ]
    controls = [
        {key: statement.model_dump(exclude={"wells", "block"}) for key, statement in own.items()}
        for own in assigned
    ]
    limits = study.controls.max_gas_injection, study.controls.max_water_injection
    simulator = study.execution.simulator, study.execution.time_step
    content: list[object] = [study.units, blocks, controls, limits, simulator, list(files.values())]
    # The order of price scenarios is that of the ensemble, and a digest sorts names.
    prices = (getattr(study.economics, name) for name in study.economics.settings())
    content += [list(price) for price in prices if isinstance(price, dict)]
    if facilities := study.facilities.model_dump(exclude_none=True):
        content.append(facilities)
    if study.execution.history == "restart":
        content.append("restart")
    return _digest(content, files)


def stage_hashes(study: Study, problem: str, revision: int = REVISION) -> tuple[str, ...]:
    """Each covers the problem and the stages up to its own.

    They differ between revisions only where the optimizer's rules for this study do.
    """
    stages = first_stages(study.objective)
    if revision > 1:
        stages = (stages[0], *study.objective.stages[1:])  # the first has nothing to keep
        statements = study.controls.statements
        if any(isinstance(s, Vary) and s.control == "half_cycle" for s in statements):
            problem += " with half-cycles by fluid"
    if constraints := study.objective.constraints:
        problem += _digest(constraints, {})
    return tuple(_digest([problem, stages[: count + 1]], {}) for count in range(len(stages)))


def first_stages(objective: ObjectiveBlock) -> tuple[StageStatement, ...]:
    """The stages with the defaults of revision 1."""
    stages = []
    for stage in objective.stages:
        default = {} if stage.optimizer.given("violation") else {"violation": FIRST_VIOLATION}
        optimizer = stage.optimizer.model_copy(update=default)
        stages.append(stage.model_copy(update={"optimizer": optimizer}))
    return tuple(stages)


def _digest(content: object, files: dict[Path, str]) -> str:
    text = json.dumps(_plain(content, files), sort_keys=True, default=str)
    return sha256(text.encode()).hexdigest()


def _plain(value: object, files: dict[Path, str]) -> object:
    """Leaves out files that were not read, and what is unset: a new option changes no old hash."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        value = {name: getattr(value, name) for name, field in fields.items() if not field.exclude}
    if isinstance(value, dict):
        return {key: _plain(item, files) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [
            _plain(item, files) for item in value if not isinstance(item, Path) or item in files
        ]
    return files.get(value) if isinstance(value, Path) else value

"""Hashes of what decides a result: not of titles, comments, folders or where simulations run."""

import json
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from pydantic import BaseModel

from wagopt.compiler.controls.assignments import Duties
from wagopt.dsl.study import Study


def problem_hash(study: Study, assigned: list[Duties], data_digests: Sequence[str]) -> str:
    """Everything but the stages. Data files count by their content."""
    blocks = [
        study.reservoir,
        study.ensemble,
        study.wells,
        study.icvs,
        study.schedule,
        study.economics,
    ]
    controls = [
        {
            duty: statement.model_dump(exclude={"wells", "block"})
            for duty, statement in duties.items()
        }
        for duties in assigned
    ]
    limits = study.controls.max_gas_injection, study.controls.max_water_injection
    simulator = study.execution.simulator, study.execution.time_step
    return _digest([study.units, blocks, controls, limits, simulator, data_digests])


def stage_hashes(study: Study, problem: str) -> tuple[str, ...]:
    """Each covers the problem and the stages up to its own."""
    stages = study.objective.stages
    return tuple(_digest([problem, stages[: count + 1]]) for count in range(len(stages)))


def _digest(content: object) -> str:
    return sha256(json.dumps(_plain(content), sort_keys=True, default=str).encode()).hexdigest()


def _plain(value: object) -> object:
    """Leaves out what is unset, so that a setting which a later version adds changes no hash."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        value = {name: getattr(value, name) for name, field in fields.items() if not field.exclude}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value if not isinstance(item, Path)]
    return None if isinstance(value, Path) else value

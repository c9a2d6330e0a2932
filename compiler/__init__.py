"""Study to Plan: frozen arrays in one unit system. Runs nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wagopt.compiler.run import REVISION

if TYPE_CHECKING:
    from pathlib import Path

    from wagopt.compiler.plan import Plan
    from wagopt.dsl.choices import SimulatorName
    from wagopt.dsl.study import Study


def compile_study(
    study: Study,
    *,
    simulator: SimulatorName | None = None,
    start: Path | None = None,
    optimizing: bool = True,
    revision: int = REVISION,
    schedule_only: bool = False,
) -> Plan:
    """The study's Plan, or a StudyError with every mistake that could be found.

    `simulator` overrides the study's. `start` is a controls file to warm-start from, in place of
    the study's own. Unless `optimizing`, what would only hinder an optimization is let pass.
    `revision` is that of a stored run. If `schedule_only`, the Plan is not to be simulated, and
    may have physics that its simulator lacks.
    """
    # A worker that only unpacks a Plan should not pay for loading the language.
    from wagopt.compiler.assemble import assemble
    from wagopt.compiler.run.revision import under_first_revision

    if simulator is not None:
        execution = study.execution.model_copy(update={"simulator": simulator})
        study = study.model_copy(update={"execution": execution})
    plan = assemble(study, start, optimizing, schedule_only)
    return under_first_revision(study, plan) if revision == 1 else plan

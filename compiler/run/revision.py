"""The rules under which a run began. It resumes under them, whatever has changed since."""

from dataclasses import replace

from wagopt.compiler.plan import Plan
from wagopt.compiler.run.fingerprint import FIRST_VIOLATION, first_stages, stage_hashes
from wagopt.compiler.run.stages import build_stage
from wagopt.dsl.study import Study


def under_first_revision(study: Study, plan: Plan) -> Plan:
    """A kept measure may fall 1% short, and gas and water half-cycles are correlated."""
    hashes = stage_hashes(study, plan.problem_hash, revision=1)
    series = tuple(replace(each, group=None) for each in plan.controls.series)
    settings = dict(plan.settings)
    if not study.optimizer.given("violation"):
        settings["optimizer.violation"] = f"{FIRST_VIOLATION:.0%}"
    return replace(
        plan,
        hash=hashes[-1],
        stage_hashes=hashes,
        settings=settings,
        controls=replace(plan.controls, series=series),
        stages=tuple(map(build_stage, first_stages(study.objective))),
    )

"""`wag run`."""

from wagopt.cli.options import (
    AsJson,
    Overrides,
    ProfilesFile,
    SimulatorChoice,
    StudyFile,
    TrackingUri,
    Variant,
    Workers,
    origin_of,
)
from wagopt.cli.output import warn


def run(
    study: StudyFile,
    overrides: Overrides = None,
    variant: Variant = None,
    workers: Workers = None,
    simulator: SimulatorChoice = None,
    profiles: ProfilesFile = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Optimize a study, and keep the run in MLflow."""
    from wagopt import jobs
    from wagopt.cli.progress import RunProgress
    from wagopt.cli.summary import present
    from wagopt.runtime.stored.compiling import compile_origin
    from wagopt.runtime.stored.profiles import save_profiles

    origin = origin_of(study, overrides, variant, simulator)
    open_store, flag = jobs.store_opener(tracking_uri), jobs.flag_for(tracking_uri)
    plan = compile_origin(origin, open_store)
    warn(plan.warnings)
    jobs.check_profiles_path(profiles, plan)
    result = jobs.start(open_store(), plan, origin, workers, RunProgress, flag)
    present(result, as_json, flag)
    if profiles:
        save_profiles(open_store(), result, profiles)

"""`wag check`."""

from wagopt.cli.options import AsJson, Overrides, SimulatorChoice, StudyFile, Variant, origin_of
from wagopt.cli.output import emit, say, show
from wagopt.runtime.display.wording import counted


def check(
    study: StudyFile,
    overrides: Overrides = None,
    variant: Variant = None,
    simulator: SimulatorChoice = None,
    as_json: AsJson = False,
) -> None:
    """Find the mistakes in a study and its data files, without simulating."""
    from wagopt.compiler import compile_study

    origin = origin_of(study, overrides, variant, simulator)
    plan = compile_study(origin.read(), simulator=simulator)
    for found in (*plan.warnings, *plan.notes):
        say(found)
    sizes = {
        "realization": len(plan.realizations),
        "well": len(plan.wells),
        "control": plan.controls.start.size,
        "stage": len(plan.stages),
    }
    if as_json:
        said = {
            key: [f"{found.place}: {found.message}" for found in each]
            for key, each in (("warnings", plan.warnings), ("notes", plan.notes))
        }
        emit({"study": plan.name, **{f"{k}s": n for k, n in sizes.items()}, **said})
    else:
        show(f"{study}: ok ({', '.join(counted(n, noun) for noun, n in sizes.items())})")

"""Every setting's value, with the defaults that only compiling can settle."""

from wagopt.compiler.geology.permeability import GENERATED_KV_KH
from wagopt.compiler.plan.stages import Stage
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl import setting_values
from wagopt.dsl.study import Study
from wagopt.dsl.study.ensemble import Files


def resolved_settings(
    study: Study, field: Field, stages: tuple[Stage, ...], optimized: int
) -> dict[str, str]:
    """`optimized` counts the realizations that take part, each price scenario as one."""
    settings, ensemble = setting_values(study, field.units), study.ensemble
    settings["execution.simulator"] = study.execution.simulator
    settings["ensemble.realizations"] = str(len(field.realizations))
    if study.reservoir.deck is None:
        if ensemble.kv_kh is None and not isinstance(ensemble.permeability, Files):
            settings["ensemble.kv_kh"] = f"{GENERATED_KV_KH:g}"
        if study.wells.min_bhp is None:
            settings["wells.min_bhp"] = "1 atm"
    for number, stage in enumerate(stages, 1):
        if stage.ratio is None:
            ratio = stage.ratio_for(optimized)
            settings[f"objective.{number}.ratio"] = f"{ratio:.4g}:1"
    return settings

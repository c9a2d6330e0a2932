"""No setting is accepted and then ignored: each changes what the runtime is given."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import wagopt.compiler.fluids
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.describe import calls_of
from wagopt.dsl.study.objective import MEASURE
from wagopt.dsl.study.wells import Pair

PROPS = Path(wagopt.compiler.fluids.__file__).with_name("CO2_OIL.INC").read_text()
PILLARS = " ".join(f"{50 * i} {40 * j} 0 {50 * i} {40 * j} 1" for j in range(4) for i in range(5))
FILES = {
    "C.INC": f"COORD {PILLARS} /\nZCORN 48*2000 96*2010 48*2020 /",
    "D.INC": f"COORD {PILLARS} /\nZCORN 48*2000 96*2015 48*2020 /",
    "A.INC": "PERMX 24*1 /\nPORO 24*0.1 /\nACTNUM 1 0 22*1 /",
    "B.INC": "PERMX 24*2 /\nPORO 24*0.3 /",
    "F.INC": PROPS,
    "G.INC": PROPS.replace("5E-6", "6E-6"),
    "p.csv": "day,oil_price ($/m3),low ($/m3)\n0,400,300",
    "q.csv": "day,oil_price ($/m3)\n0,450",
    "c.csv": "well,control,start_day,end_day,value,unit\nP1,bhp,0,720,150,bar",
    "d.csv": "well,control,start_day,end_day,value,unit\nP1,bhp,0,720,160,bar",
}
MANY = "ensemble { permeability = channels(); realizations = 3 }\n"
PRICES = "economics { oil_price = scenarios(low = 8 $/m3, high = 9 $/m3) }\n"
SAG = "schedule { injection = sag(cycles = 2) }\n"
GAUSSIAN = "ensemble { permeability = gaussian(@) }"
EOS = "reservoir { fluid = co2_oil_eos }\n"
MIXING = "reservoir { miscibility = todd_longstaff(@) }"

# By model: where @ stands for a setting, the settings that it cannot do without, and the changes.
# fmt: off
WAG = {"cycles": "1", "first": "water", "slug": "2% HCPV", "ratio": "2:1", "pre_flush": "9 days",
       "chase_water": "9 days", "out_of_phase": "I2"}
CASES = {
    "Reservoir": ("reservoir { @ }", {}, {
        "grid": "5 x 3 x 2", "cell": "60 x 40 x 10 m", "thickness": "[5, 9] m", "top": "900 m",
        "net_to_gross": "0.8", "water_saturation": "[0.3, 0.5]", "porosity": "0.3",
        "active": 'file("A.INC")', "pressure": "310 bar",
        "fluid": 'file("G.INC", units = field)', "injected_gas": "hydrocarbon",
        "miscibility": "todd_longstaff(pressure = 90 bar)",
        "trapping": "land(max_trapped_gas = 0.3)"}),
    "Land": ("reservoir { trapping = land(@) }",
             {"max_trapped_gas": "0.3", "scanning": "larsen_skauge"},
             {"max_trapped_gas": "0.2", "scanning": "carlson", "reduction": "2"}),
    "File": ("reservoir { porosity = file(@) }", {"path": '"A.INC"'}, {"path": '"B.INC"'}),
    "GridFile": ("reservoir { cell = file(@) }", {"path": '"C.INC"', "units": "metric"},
                 {"path": '"D.INC"', "units": "field"}),
    "FluidFile": ("reservoir { fluid = file(@) }", {"path": '"F.INC"', "units": "field"},
                  {"path": '"G.INC"', "units": "metric"}),
    "GasMixture": (EOS + "reservoir { injected_gas = mixture(@) }",
                   {"components": '["CO2", "C1"]', "fractions": "[90%, 10%]"},
                   {"components": '["CO2", "C3"]', "fractions": "[80%, 20%]"}),
    "Brine": (EOS + "reservoir { co2_in_water = brine(@) }", {}, {"salinity": "3%"}),
    "ToddLongstaff": (MIXING, {"pressure": "90 bar"},
                      {"pressure": "99 bar", "mixing": "0.5", "transition": "5 bar"}),
    "Ensemble": (MANY + PRICES + "ensemble { @ }", {}, {
        "scenario_weights": "[30%, 70%]",
        "realizations": "2", "held_out": "1", "permeability": "channels(seed = 2)",
        "layer_factors": "[1, 2]", "kv_kh": "1", "weights": "[1, 2, 1]"}),
    "Channels": ("reservoir { grid = 20 x 20 x 2 }\nensemble { permeability = channels(@) }", {}, {
        "count": "1", "width": "200 m", "sand": "1 D", "background": "1 mD", "azimuth": "0 deg",
        "seed": "2"}),
    "Gaussian": (GAUSSIAN, {"mean_lnk": "5", "std_lnk": "1", "range": "200 x 60 m"}, {
        "mean_lnk": "4", "std_lnk": "2", "range": "99 m", "azimuth": "45 deg", "seed": "2"}),
    "Files": ("ensemble { permeability = files(@); kv_kh = 1 }", {"paths": '"A.*"'},
              {"paths": '"B.*"'}),
    "Wells": ("wells { @ }", {}, {
        "diameter": "0.1 m", "max_bhp": "450 bar", "min_bhp": "50 bar",
        "shut_in_water_cut": "90%", "shut_in_gas_oil_ratio": "9 Mscf/STB", "skin": "2",
        "drilled": "9 days"}),
    "Icvs": ("icvs { @ }", {}, {"zones": "[1..2]", "wells": "P1"}),
    "Schedule": ("schedule { @ }", {}, {
        "lifetime": "360 days", "step": "180 days", "injection": "gas", "start": "2031-01-01"}),
    "Wag": ("schedule { injection = wag(@) }", {"cycles": "2"}, WAG),
    "Sag": ("schedule { injection = sag(@) }", {"cycles": "2"}, {
        **WAG, "strength": "9", "concentration": "1%",
        "critical_concentration": "1%", "dry_out_saturation": "0.4", "dry_out_sharpness": "9",
        "oil_limit": "0.5"}),
    "Controls": ("controls { @ }", {}, {
        "max_gas_injection": "30000 m3/day", "max_water_injection": "300 m3/day",
        "warm_start": 'file("c.csv")'}),
    "ControlsFile": ("controls { warm_start = file(@) }", {"path": '"c.csv"'}, {"path": '"d.csv"'}),
    "Vary": ("controls { vary icv of all in 0..1 from 0.5 { @ } }", {},
             {"perturbation": "1", "correlation": "0 days"}),
    "Facilities": ("facilities { @ }", {}, {
        "recycle": "90%", "max_co2_purchase": "9 m3/day", "max_gas_production": "9 m3/day",
        "max_water_production": "9 m3/day", "max_liquid_production": "9 m3/day"}),
    "Economics": (SAG + "economics { @ }", {}, {
        "oil_price": "9 $/m3", "water_injection": "9 $/m3", "water_disposal": "9 $/m3",
        "gas_injection": "9 $/m3", "gas_handling": "9 $/m3", "surfactant_water": "9 $/m3",
        "co2_credit": "9 $/tonne", "discount": "9 %/year", "co2_purchase": "9 $/m3",
        "co2_recycling": "9 $/m3", "gas_price": "9 $/m3", "fixed_cost": "9 $/year",
        "well_cost": "9 $/year", "capital": "9 MM$", "royalty": "9%", "tax": "9%",
        "depreciation": "9 years", "economic_limit": "on"}),
    "PriceFile": ("economics { oil_price = file(@) }", {"path": '"p.csv"'},
                  {"path": '"q.csv"', "column": '"low"'}),
    "Optimizer": ("optimizer { @ }", {}, {
        "method": "enopt", "perturbation": "1", "correlation": "9 days", "ratio": "9:1",
        "budget": "99", "seed": "9", "failed_search": "accept_best", "initial_step": "9",
        "step_cuts": "9", "resamples": "9", "violation": "9%", "multiscale": "hi_mo()",
        "baseline": "constant"}),
    "HiMo": ("optimizer { multiscale = hi_mo(@) }", {},
             {"initial_steps": "1", "split": "3", "merge_tolerance": "9%"}),
    "Measure": ("objective { maximize mean(@) }", {"quantity": "npv"}, {"quantity": "co2_stored"}),
    "TailMeasure": (MANY + "objective { maximize cvar(@) }", {"quantity": "npv", "share": "50%"},
                    {"quantity": "oil_produced", "share": "90%"}),
    "Execution": ("execution { @ }", {}, {
        "simulator": "flow", "time_step": "9 days", "time_limit": "9 min", "failure_share": "9%",
        "executor": "dask"}),
    "Scheduler": ("execution { executor = scheduler(@) }", {"address": '"localhost:1"'},
                  {"address": '"localhost:2"'}),
    "JobQueue": ("execution { executor = slurm(@) }", {}, {
        "jobs": "9", "cores": "9", "memory": "9 GB", "walltime": "9 h", "queue": '"q"',
        "account": '"a"'}),
}
# These need a deck, a compositional fluid, a tracking store or a sweep, and are tried with those.
ELSEWHERE = {
    "Reservoir.deck", "Reservoir.co2_in_water", "Ensemble.includes", "Folders.paths", "Pair.water",
    "Wells.deck_limits", "Execution.history", "Wells.multisegment",
    "Pair.gas", "Run.id", "Sweep.score", "Sweep.trials", "Sweep.repeats", "Sweep.prune",
}
# fmt: on
TRIED = [f"{model}.{name}" for model, (_, _, changes) in CASES.items() for name in changes]


def settings_within(model):
    for name, setting in model.settings().items():
        yield f"{re.sub('(Block|Call)$', '', model.__name__)}.{name}"
        for call in calls_of(setting.kind).values():
            yield from settings_within(call.model)


def test_every_setting_of_the_language_is_listed():
    models = [*BLOCKS.values(), Vary, Pair, *(call.model for call in calls_of(MEASURE).values())]
    assert {name for model in models for name in settings_within(model)} == {*TRIED, *ELSEWHERE}


@pytest.mark.parametrize("setting", TRIED)
def test_a_setting_changes_the_plan(compiled, contents, setting):
    model, name = setting.split(".")
    template, needed, changes = CASES[model]

    def work(settings):
        separator = ", " if "(@)" in template else "; "
        written = separator.join(f"{key} = {value}" for key, value in settings.items())
        plan = compiled(template.replace("@", written), FILES)
        records = ("hash", "problem_hash", "stage_hashes", "sources", "settings", "warnings")
        return contents(replace(plan, **dict.fromkeys(records)))

    before = work(needed)
    assert before == work(needed)
    assert before != work(needed | {name: changes[name]})

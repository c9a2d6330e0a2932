"""Mistakes that only the compiler can see. § marks where each must be reported."""

from pathlib import Path

import pytest

import wagopt.compiler.fluids
from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

PROPS = Path(wagopt.compiler.fluids.__file__).with_name("CO2_OIL.INC").read_text()
PERM = 'ensemble { permeability = files("K.INC"); kv_kh = 0.1 }'
FLUID = 'reservoir { fluid = file("F.INC", units = field) }'
ACTIVE = 'reservoir { active = file("A.INC") }'
PRICES = 'economics { oil_price = file("p.csv") }'
ENSEMBLE = "ensemble { permeability = channels(); realizations = 2 }\n"
START = "schedule { start = 2031-01-01 }\n"
HEADER = "well,control,start_day,end_day,value,unit\n"


def permeability(text):
    return {"study.wag": PERM, "K.INC": text}


def fluid(old, new):
    assert old in PROPS
    return {"study.wag": FLUID, "F.INC": PROPS.replace(old, new, 1)}


def prices(text):
    return {"study.wag": PRICES, "p.csv": text}


def dated_prices(text):
    return {"study.wag": START + PRICES, "p.csv": text}


def wag(design, more=""):
    return f"schedule {{ injection = wag({design}) }}\n{more}"


def controls(rows, blocks=""):
    return {"study.wag": blocks, "controls.csv": HEADER + rows}


# fmt: off
ERRORS = [
    (permeability("PERMX\n 12*100\n 50 §NaN 10*100 /"), "`NaN` is not a number"),
    (permeability("PERMX\n 12*100\n §-5 11*100 /"),
     "PERMX must not be negative, but this value is -5"),
    (permeability("PERMX\n 23*100 §/"), "PERMX has 23 values, but the grid has 24 cells"),
    (permeability("PERMX\n 24*100 §7 /"), "PERMX has more than the 24 values that it can take"),
    (permeability("PERMX\n §9999999999999*100 /"),
     "PERMX has more than the 24 values that it can take"),
    (permeability("§PERMX\n 20*100 5"), "PERMX has no closing `/`"),
    (permeability("PERMX\n 24*100\n§PERMY\n 24*100 /"), "`PERMY` is not a number"),
    (permeability("PERMX\n 22*100 §2* /"), "PERMX has no default, but this value is defaulted"),
    (permeability("PERMX\n 22*100 §1,500 /"),
     "`1,500` is ambiguous: its comma may be a decimal mark or part two values"),
    (permeability("§PORO\n 24*0.2 /"), "this file has no PERMX"),
    (permeability("§100 100 100"), "expected a keyword, but found `100`"),
    (permeability("SPECGRID\n §3 4 2 1 F /\nPERMX\n 24*1 /"),
     "this file is for a 3 x 4 x 2 grid, not 4 x 3 x 2"),
    (permeability("PERMX\n 24*1 /\nMULTIPLY\n §PERMY 2 /\n/"),
     "PERMY has no values yet for MULTIPLY to use"),
    (permeability("PERMX\n 24*1 /\nMULTIPLY\n §PERMX -2 /\n/"),
     "PERMX must not be negative, but this value is -2"),
    (permeability("PERMX\n 24*1 /\nMULTIPLY\n §MULTZ 2 /\n/"),
     "MULTIPLY cannot change `MULTZ` here"),
    (permeability("PERMX\n 24*1 /\nCOPY\n PERMX §PERMY 1 2 /\n/"),
     "this leaves cells without a usable PERMY"),
    (permeability("PERMX\n 24*1 /\nADD\n PERMX 1 §1 5 /\n/"), "1..5 is no part of 1..4"),
    (permeability("PERMX\n 24*1 /\n§BOX\n 1 1 1 1 1 1 /"),
     "`BOX` cannot be used in a file of `PERMX` and `PERMY`"),
    ({"study.wag": 'ensemble { permeability = §files("K.INC") }', "K.INC": "PERMX\n24*1 /"},
     "`K.INC` has no PERMZ, and the study has no `kv_kh`"),
    ({"study.wag": PERM + "\nensemble { realizations = §3 }", "K.INC": "PERMX\n24*1 /"},
     "3 realizations are asked for, but the pattern matches 1"),
    ({"study.wag": 'reservoir { porosity = file("P.INC") }', "P.INC": "PORO\n §24*20 /"},
     "PORO must be a fraction in 0..1, but this value is 20"),
    ({"study.wag": ACTIVE, "A.INC": "ACTNUM\n 23*1 §2 /"},
     "ACTNUM must be 0 or 1, but this value is 2"),
    ({"study.wag": ACTIVE + "\nwells { producer P3 at §(2, 1) }",
      "A.INC": "ACTNUM\n 1 0 11*1 0 10*1 /"}, "P3 is in inactive cells at (2, 1)"),
    ({"study.wag": ACTIVE + "\nwells { producer P3 at §(2, 1) }", "A.INC": "ACTNUM\n 1 0 22*1 /"},
     "P3 is in the inactive cell (2, 1, 1)"),
    (fluid("0.25 0.00413223", "§0.21 0.00413223"),
     "water saturation in SWOF must rise from row to row, but this value is 0.21"),
    (fluid("0.25 0.00413223", "0.25 §0.0001"),
     "krw in SWOF must not fall from row to row, but this value is 0.0001"),
    (fluid("0.2 0 1 0", "0.2 0 1 §3"),
     "capillary pressure in SWOF must be 0 unless the model is a `deck`, but this value is 3"),
    (fluid("1 0.5 0 0 /", "1 0.5 0 §/"), "SWOF has 95 values, which do not fill rows of 4"),
    (fluid("1000 2.66307", "1000 §26.6307"),
     "volume factor in PVDG must not rise from row to row, but this value is 26.6307"),
    (fluid("0.3 1000", "§0.03 1000"),
     "Rs in PVTO must rise from record to record, but this value is 0.03"),
    (fluid("2.35 8000 2.02790 0.28681\n    10000 1.98774 0.28681", "§2.35 8000 2.0279 0.28681"),
     "the last record of PVTO needs a row above its bubble point"),
    (fluid("3.3E-6 0.5", "3.3E-6 §0"), "viscosity in PVTW must be positive, but this value is 0"),
    (fluid("SGOF", "§SGFN"), "`SGFN` cannot be used in a fluid file"),
    (fluid("PVTW", "§METRIC\nPVTW"), "this file says `METRIC`, but the study says `units = field`"),
    ({**fluid("ROCK\n  4500 5E-6 /", ""), "study.wag": FLUID.replace("file", "§file")},
     "the fluid tables lack ROCK"),
    (fluid("5E-6 /", "5E-6 /\n §4500 3E-6 /"), "ROCK goes on after its closing `/`"),
    (fluid("PVTW", "ROCKOPTS\n 1* §STORE /\nPVTW"),
     "`STORE` in ROCKOPTS cannot be used in a fluid file"),
    (permeability("PERMX\n 24*1 /\nNTG\n 23*1 §0.8 /"),
     "NTG must be 1 unless `net_to_gross` names this file, but this value is 0.8"),
    (prices("day\toil_price ($/m3)\n0\t500\n§1.095\t400\n"),
     "`1.095` is ambiguous: it may be 1095 or 1.095"),
    (prices("Year,oil_price ($/m3)\n§2031,80\n"),
     "a date needs the study's `start`"),
    (prices("§Time,oil_price ($/m3)\n0,80\n"), "the header has no column `day`"),
    ("reservoir { fluid = water_oil }\nschedule { injection = §gas }",
     "gas is injected, but the fluid has no gas"),
    ("schedule { injection = wag(cycles = §3) }",
     "3 cycles do not fit 720 days in steps of 90 days: a half-cycle would last 120 days"),
    ("schedule { injection = water; step = §100 days }",
     "720 days are not a whole number of steps of 100 days"),
    ("controls { vary half_cycle of injectors in 1..360 days from §90 days }",
     "4 half-cycles of 90 days do not fit the lifetime of 720 days"),
    ("controls { vary half_cycle of injectors in 1..180 days from §180 days }",
     "no half-cycle can change: they must average 180 days, which is a bound"),
    ("controls { fix bhp of P1, §P3 at 200 bar }", "there is no well `P3`"),
    ("controls { fix oil_rate of §I1 at 20 m3/day }",
     "I1 is an injector, and `oil_rate` is a control of producers"),
    ("controls {\n fix bhp of P1 at 200 bar\n fix oil_rate of §P1 at 20 m3/day\n}",
     "P1 is already controlled by `bhp` on line 2"),
    ("icvs { wells = P1 }\ncontrols { fix icv of §P2 at 0.5 }", "P2 has no valves"),
    ("controls { fix bhp of I1 at 350 bar; max_gas_injection = §9000 m3/day }",
     "`max_gas_injection` cannot be kept while I1 is on `bhp`"),
    ("controls { fix water_rate of injectors at 100 m3/day; max_water_injection = §100 m3/day }",
     "the injectors' lowest water rates add up to 2 times this limit"),
    ("wells { diameter = §20 m }",
     "P1 is too wide for its cells: Peaceman's well model needs a diameter under 17.929 m"),
    ("ensemble { realizations = §5 }", "all 5 realizations would be the same"),
    ("ensemble { permeability = channels(); realizations = 3; held_out = §3 }",
     "holding out 3 of 3 realizations leaves none to optimize"),
    ("objective { maximize §cvar(npv, 20%) }",
     "`cvar(npv, 20%)` measures risk, which takes more than one realization"),
    ("optimizer { method = stosag; ratio = 10:1; budget = §11 }",
     "a budget of 11 simulations is too small for one iteration of `mean(npv)`, which takes 12"),
    ("schedule { injection = §sag(cycles = 2) }\nexecution { simulator = flow }",
     "foam cannot be run on Flow"),
    ("reservoir { grid = §10000 x 10000 x 2 }",
     "200,000,000 cells are over the limit of 5,000,000"),
    ("ensemble { permeability = channels(); realizations = §1000000 }",
     "1,000,000 realizations are over the limit of 1,000"),
    ("reservoir { grid = §1000 x 1000 x 2 }\n"
     "ensemble { permeability = channels(); realizations = 99 }",
     "99 realizations of 2,000,000 cells are over the limit of 100,000,000 cells in all"),
    ("schedule { step = §1 min }", "1,036,800 control steps are over the limit of 5,000"),
    (prices("day,§oil_price\n0,80\n"), "the column `oil_price` has no unit"),
    (prices("day,oil_price ($/m3)\n§365,80\n"),
     "prices must start on day 0, but the first is for day 365"),
    (prices("day;oil_price ($/m3)\n0;§1,500\n"), "`1,500` is ambiguous: it may be 1500 or 1.5"),
    (prices("day,oil_price ($/m3)\n0,1,§500\n"), "this row has more cells than the header's 2"),
    (prices("day,oil_price ($/m3)\n-,§$/STB\n0,80\n"),
     "the heading above gives the unit as `$/m3`"),
    (prices("day,oil_price ($/m3)\n0,80\n§0,70\n"), "day 0 has a row already"),
    (controls("P1,bhp,0,90,200,bar\nP1,bhp,§180,720,200,bar\n"),
     "there is a gap in `bhp` of P1: line 2 ends on day 90, and this row starts on day 180"),
    (controls("P1,bhp,0,200,200,bar\nP1,bhp,§180,720,200,bar\n"),
     "this row overlaps line 2, which sets `bhp` of P1 until day 200"),
    (controls("I1,gas_rate,0,180,5,m3/day\nI1,water_rate,180,360,5,m3/day\n"
              "I1,water_rate,§540,720,5,m3/day\n"),
     "there is a gap in `water_rate` of I1: line 3 ends on day 360, "
     "and this row starts on day 540"),
    (controls("§P9,bhp,0,90,200,bar\nP9,bhp,90,180,200,bar\n"), "there is no well `P9`"),
    (controls("P1,§bph,0,90,200,bar\n"), "there is no control `bph`"),
    (controls("P1,bhp,0,90,200,§m3/day\n"),
     "`bhp` needs a pressure, but `m3/day` measures a liquid rate"),
    (controls("P1,bhp,0,90,§#N/A,bar\n"), "`bhp` needs a number, but `#N/A` is not a number"),
    (controls("P1,bhp,0,§900,200,bar\n"), "this is past the lifetime of 720 days"),
    (controls("P1,bhp,90,§90,200,bar\n"), "end_day must be after start_day"),
    (controls("P1,icv1,0,90,§50,\n"), "a valve's setting must lie in 0..1, but it is 50"),
    (controls("P1,§icv3,0,90,0.5,\n"), "P1 has no valve `icv3` in this study"),
    (controls("I1,§gas_rate,0,200,5,m3/day\n"), "I1 injects water on day 180"),
    (controls("§I1,gas_rate,0,200,5,m3/day\n",
              "controls { vary half_cycle of I1 in 1..360 days from 180 days }"),
     "the half-cycles of I1 differ from the study's, but leave a gap at day 200"),
    (controls("I1,§half_cycle,180,720,540,days\n"),
     "the `half_cycle` rows of I1 must run from day 0 to the end of the lifetime"),
    (controls("I1,gas_rate,0,180,§30000,m3/day\n", "controls { max_gas_injection = 20000 m3/day }"),
     "on day 0 the injectors take 2 times the study's `max_gas_injection`"),
    ({"study.wag": "", "controls.csv": "well,control,start_day,end_day,§valeu,unit\n"},
     "the header has no column `value`"),
    ("economics { capital = [§1 MM$ at 2031-01-01] }", "a date needs the study's `start`"),
    (START + "economics { capital = [1 $, §1 MM$ at 2030-06-01] }",
     "this is before the start, on 2031-01-01"),
    (START + "schedule { lifetime = §2030-01-01 }",
     "the lifetime must end after the start, on 2031-01-01"),
    (START + "economics { oil_price = §[9 $/m3 from 2031-02-01] }",
     "the first price must hold from the start, on 2031-01-01"),
    (START + "economics { oil_price = §[9 $/m3, 8 $/m3 from 1 year, 7 $/m3 from 2031-06-01] }",
     "each price must start later than the one before"),
    (dated_prices("date,oil_price ($/m3)\n1/1/2031,9\n§2/1/2031,8"),
     "`2/1/2031` may have the day or the month first"),
    (dated_prices("date,oil_price ($/m3)\n2031-01-01,9\n§47880,8"),
     "`47880` is a spreadsheet's number for a date, and not a date"),
    (dated_prices("date,oil_price ($/m3)\n2031-01-01,9\n§1 Jan 2031,8"),
     "2031-01-01 has a row already"),
    ("economics { capital = [§1 MM$ from 1 year] }", "capital takes `at`, not `from`"),
    ("economics { capital = 20 §M$ }", "`M$` is ambiguous"),
    ("economics { oil_price = scenarios(§9 $/m3, 8 $/m3) }", "each scenario needs a name"),
    ("economics {\n oil_price = scenarios(a = 9 $/m3, b = 8 $/m3)\n"
     " co2_purchase = §scenarios(a = 9 $/m3, c = 8 $/m3)\n}",
     "`co2_purchase` must have the scenarios of `oil_price`: `a` and `b`"),
    ("ensemble { scenario_weights = §[1, 2] }", "no price has scenarios to weigh"),
    ("wells { producer P1 at (1, 1) { drilled = §2 years } }",
     "P1 is drilled too late to flow: the lifetime is 720 days"),
    ("wells { producer P1 at (1, 1) { skin = §-6 } }",
     "the stimulation of P1 reaches too far for its cells: Peaceman's well model needs a skin "
     "above -4.5"),
    ("wells { producer P1 along [(1, 1, 1), §(5, 1, 1)] }",
     "(5, 1, 1) is outside the grid of 4 x 3 x 2 cells"),
    ("wells { producer P1 along §[(1, 1), (3, 1)] }",
     "a path is a list of two cells or more, but found `[(1, 1), (3, 1)]`"),
    ("reservoir { water_saturation = §[0.5, 0.1] }",
     "the water saturation is 0.1 in cell (1, 1, 2), but the fluid's table begins at 0.2"),
    (wag("cycles = §9, slug = 50% HCPV"),
     "these slugs take 8076.1 days at the starting rates, but the lifetime leaves them 720"),
    (wag("cycles = 2, slug = §5%"),
     "slug needs a share of the hydrocarbon pore volume, but `5%` is a percentage"),
    (wag("cycles = 1, ratio = §[1:1, 2:1]"), "ratio has 2 values, but `cycles` is 1"),
    (wag("cycles = 2, ratio = §2:1", "controls { fix bhp of I1 at 350 bar }"),
     "`ratio` goes by rates, but I1 is on `bhp`"),
    (wag("cycles = 2, pre_flush = 9 days", "controls { fix §half_cycle of I1 at 180 days }"),
     "`half_cycle` cannot be set where the design gives the half-cycles' lengths"),
    (wag("cycles = 2, out_of_phase = [I1, §P1]"), "P1 is no injector that `controls` names"),
]
WARNINGS = [
    ("economics { co2_recycling = §1 $/Mscf }",
     "`co2_recycling` has no effect, as nothing is recycled"),
    ("economics { capital = [§1 MM$ at 3 years] }",
     "this is not counted: the lifetime ends on day 720"),
    ("economics { gas_price = §3 $/Mscf }",
     "`gas_price` is also paid for the CO2 that is produced and not recycled, "
     "as this model has one gas"),
    ({"study.wag": FLUID.replace("field", "§metric"), "F.INC": PROPS},
     "in metric units these tables give water a density of 63 kg/m3"),
    ("controls { vary icv of all in 0..1 from §1 }",
     "`icv` starts on a bound, where perturbations barely move it"),
    ("controls { §fix bhp of producers at 450 bar }",
     "P1 and P2 can never flow unless the reservoir's pressure rises: the lowest bottom-hole "
     "pressure is 450 bar, and the reservoir starts at 301.16 bar"),
    ("wells { max_bhp = §250 bar }",
     "I1 and I2 can never flow unless the reservoir's pressure falls: the highest bottom-hole "
     "pressure is 250 bar, and the reservoir starts at 301.16 bar"),
    ("controls { §fix bhp of I1 at 250 bar }\ncontrols { fix water_rate of I1 at 9 m3/day }",
     "I1 can never inject gas unless the reservoir's pressure falls: the highest bottom-hole "
     "pressure is 250 bar, and the reservoir starts at 301.16 bar"),
    ("controls { §fix bhp of injectors at 450 bar }", "this goes past `max_bhp = 400 bar`"),
    ("wells { min_bhp = 90 bar }\ncontrols { §vary bhp of P1 in 50..300 bar from 200 bar }",
     "this goes past `min_bhp = 90 bar`"),
    ("economics { discount = §0.1 %/year }", "`0.1 %/year` hardly discounts at all"),
    (ENSEMBLE + "objective { §minimize cvar(npv, 50%) }", "this stage lowers the NPV"),
    (ENSEMBLE + "objective { §maximize std(npv) }", "this stage raises the risk"),
    (ENSEMBLE + "objective { §minimize worst(water_produced) }",
     "`worst` is of the lowest values, so the highest are left alone"),
    ("ensemble { permeability = channels(width = §20 m) }",
     "channels are widened to a cell's diagonal of 64.031 m, or they would break up"),
    ({"study.wag": 'ensemble { permeability = files(§"r*/K.INC"); kv_kh = 1 }', "runs/a": "",
      "r1/K.INC": "PERMX 24*1 /", "r2/PERM.INC": "", "r10/K.INC": "PERMX 24*2 /"},
     "no realization comes from `r2`, where `K.INC` is missing"),
    ("controls { §fix icv of P1 at 0 }", "P1 can never flow: every valve is shut"),
    ("economics { gas_injection = §0 $/m3 }", "gas is injected at no cost"),
    ("optimizer { step_cuts = §3 }", "`step_cuts` has no effect, as `auto` has no line search"),
    ("controls { max_gas_injection = §10000 m3/day }",
     "the starting gas rates add up to 2 times this limit, and are scaled down to it"),
    ("schedule { step = 180 days }\noptimizer { multiscale = §hi_mo() }",
     "`hi_mo` has nothing to refine, as it never merges steps across a switch of fluid"),
]
# fmt: on


def unmark(case):
    """The files without their mark, and the mark's file, line and column."""
    files = {"study.wag": case} if isinstance(case, str) else case
    name, text = next((name, text) for name, text in files.items() if "§" in text)
    before = text[: text.index("§")].split("\n")
    return {**files, name: text.replace("§", "")}, (name, len(before), len(before[-1]) + 1)


def summary(diagnostic):
    place = diagnostic.place
    return (place.file.name, place.line, place.column), diagnostic.message


@pytest.mark.parametrize(("case", "message"), ERRORS, ids=[message for _, message in ERRORS])
def test_a_mistake_is_refused_at_its_place(compiled, schedule_from, case, message):
    files, place = unmark(case)
    with pytest.raises(StudyError) as refused:
        plan = compiled(files=files)
        schedule_from(plan, files["controls.csv"])
    assert summary(refused.value.diagnostics[0]) == (place, message)
    assert len(refused.value.diagnostics) == 1


@pytest.mark.parametrize(("case", "message"), WARNINGS, ids=[message for _, message in WARNINGS])
def test_a_likely_slip_is_warned_of_at_its_place(compiled, case, message):
    files, place = unmark(case)
    assert [summary(warning) for warning in compiled(files=files).warnings] == [(place, message)]


def test_a_sound_study_has_no_warnings(compiled):
    assert compiled().warnings == ()


def test_mistakes_in_different_files_are_reported_in_one_pass(compiled):
    blocks = [
        PERM,
        FLUID,
        PRICES,
        "controls { fix gas_rate of P1 at 1 m3/day }",
        "optimizer { budget = 1 }",
    ]
    files = {"K.INC": "PERMX\n1 /", "F.INC": "PVTX", "p.csv": "nothing"}
    with pytest.raises(StudyError) as refused:
        compiled("\n".join(blocks), files)
    places = [(d.place.file.name, d.place.line) for d in refused.value.diagnostics]
    assert sorted(places) == [
        ("F.INC", 1),
        ("K.INC", 2),
        ("p.csv", 1),
        ("study.wag", 4),
        ("study.wag", 5),
    ]


def test_steps_that_do_not_fit_hide_no_mistake_in_the_controls(compiled):
    with pytest.raises(StudyError) as refused:
        compiled("schedule { step = 7 days }\ncontrols { fix oil_rate of I1 at 1 m3/day }")
    assert len(refused.value.diagnostics) == 2


def test_a_study_with_nothing_to_vary_compiles_to_its_fixed_controls(compiled):
    fixed = "controls { fix bhp of producers at 200 bar; fix bhp of injectors at 350 bar }"
    space = compiled(fixed).controls
    assert (space.schedule(space.start).target == [200, 200, 350, 350]).all()


def test_a_well_that_nothing_controls_is_refused(channel, tmp_path):
    study = tmp_path / "study.wag"
    study.write_text(
        f'include "{channel / "waterflood.wag"}"\n'
        "reservoir { fluid = co2_oil }\nschedule { injection = gas }\n"
    )
    with pytest.raises(StudyError, match="nothing controls the gas injection of I1, I2, I3 and I4"):
        compile_study(read_study(study))

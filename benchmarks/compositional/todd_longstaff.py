"""Todd–Longstaff mixing against Flow's solvent model and against the equation of state.

python -m benchmarks.compositional.todd_longstaff
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.compositional.channel import BLACK_OIL, EOS
from benchmarks.compositional.runs import as_black_oil, compiled, npv, timed
from wagopt.runtime.simulate.protocol import SimulationError

MIXING = 0.0, 0.33, 0.67, 1.0
# One layer, in which oil dissolves no gas and gravity does nothing.
DECK = """RUNSPEC
METRIC
DIMENS
 15 15 1 /
OIL
WATER
GAS
{runspec}
WELLDIMS
 2 1 1 2 /
TABDIMS
/
START
 1 JAN 2030 /
GRID
DX
 225*20 /
DY
 225*20 /
DZ
 225*10 /
TOPS
 225*2000 /
PORO
 225*0.2 /
PERMX
 225*200 /
PERMY
 225*200 /
PERMZ
 225*20 /
PROPS
PVTW
 200 1 4E-5 0.5 0 /
ROCK
 200 5E-5 /
DENSITY
 800 1000 1.87 /
PVDO
 50 1.12 1.5
 500 1.06 1.5001 /
PVDG
 50 0.0042 0.06
 500 0.0026 0.0601 /
SWFN
 0.2 0 0
 0.5 0.15 0
 0.75 0.5 0
 1 0.5 0 /
SGFN
 0 0 0
 0.35 0.15 0
 0.8 0.7 0 /
SOF3
 0 0 0
 0.25 0 0.05
 0.5 0.2 0.3
 0.8 1 1 /
{props}
SOLUTION
PRESSURE
 225*200 /
SWAT
 225*0.3 /
SGAS
 225*0.001 /
{solution}
SCHEDULE
WELSPECS
 I G 1 1 1* GAS /
 P G 15 15 1* OIL /
/
COMPDAT
 I 2* 1 1 OPEN 2* 0.2 /
 P 2* 1 1 OPEN 2* 0.2 /
/
WCONPROD
 P OPEN BHP 5* 190 /
/
WCONINJE
 I GAS OPEN RATE 40000 1* 450 /
/
{schedule}
TSTEP
 72*10 /
END
"""
SOLVENT = {
    "runspec": "SOLVENT\nMISCIBLE\n 1 20 /",
    "props": "SDENSITY\n 1.87 /\nPVDS\n 50 0.0042 0.06\n 500 0.0026 0.0601 /\n"
    "SSFN\n 0 0 0\n 1 1 1 /\nSOF2\n 0 0\n 0.25 0\n 0.5 0.2\n 0.8 1 /\n"
    "MISC\n 0 0\n 0.01 1\n 1 1 /\nTLMIXPAR\n {} /",
    "solution": "SSOL\n 225*0.001 /",  # Flow aborts without a trace of each gas
    "schedule": "WSOLVENT\n I 1 /\n/",
}


def mixed(mixing, pressure="10 bar"):
    return (
        f"reservoir {{ miscibility = todd_longstaff(pressure = {pressure}, mixing = {mixing}) }}\n"
    )


def show(name, text):
    plan = compiled(text)
    try:
        production = timed(plan, repeats=1)[1]
    except SimulationError as error:  # Flow's solvent model often does
        print(f"  {name:24} {error}")
        return
    oil, _, gas, *_ = production.volumes.sum(axis=0)
    print(
        f"  {name:24} NPV {npv(plan, production):7.1f}; oil {oil:.4g} m3, gas {gas:.4g} m3",
        flush=True,
    )


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        deck = Path(folder, "LAYER.DATA")
        on_deck = f'reservoir {{ deck = "{deck}" }}\neconomics {{ oil_price = 500 $/m3 }}\n'
        print("One layer")
        for mixing in MIXING[1:]:
            deck.write_text(DECK.format(**dict.fromkeys(SOLVENT, "")))
            show(f"mixing {mixing}", on_deck + mixed(mixing))
            deck.write_text(DECK.format(**SOLVENT).format(mixing))
            show("  Flow's solvent", on_deck + "execution { simulator = flow }")
        derived = as_black_oil(compiled(BLACK_OIL + EOS), Path(folder, "TABLES.INC"))
        for name, fluid in ("its own", ""), ("derived", f"reservoir {{ {derived} }}\n"):
            print(f"The channel case, on {name} tables")
            show("immiscible", BLACK_OIL + fluid)
            for mixing in MIXING:
                show(f"mixing {mixing}", BLACK_OIL + fluid + mixed(mixing, "2340 psi"))
        show("equation of state", BLACK_OIL + EOS)

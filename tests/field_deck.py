"""A small three-phase deck, to which each piece of a real field's physics can be added."""

import numpy as np
from decks import FOLLOWING, deck_totals, simulated
from random_decks.model import array, keyword

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

SHAPE = NZ, NY, NX = 5, 3, 8
K, J, I = np.indices(SHAPE)  # noqa: E741
EAST = 1 + (I >= 4)
MOBILE = np.linspace(0, 1, 11).tolist()


def water_table(power=2, most=0.0):
    """Its capillary pressure is steep at the dry end."""
    rows = [(0.2 + 0.6 * s, 0.5 * s**power, (1 - s) ** 2, most / (1 + 30 * s)) for s in MOBILE]
    return keyword("", *rows, (1, 0.5, 0, 0))


def gas_table(most=0.0, connate=0.2):
    rows = [(0.7 * s, 0.6 * s**2, (1 - s) ** 2, most * s) for s in MOBILE]
    return keyword("", *rows, (1 - connate, 0.6, 0, most))


def oil_table(thicker=1):
    rows = (1, 10, 1.05, 2), (60, 100, 1.2, 1.2), (130, 200, 1.36, 0.8), (270, 400, 1.66, 0.5)
    lines = [
        f"\n {rs} {p} {bo} {thicker * mu}\n {p + 400} {0.95 * bo} {1.1 * thicker * mu} /"
        for rs, p, bo, mu in rows
    ]
    return "".join(lines) + "\n/\n"


def corners(dip=0.0, throw=0.0, thickness=(8,) * NZ):
    """A fault with this throw lies between the halves."""
    j, i = np.mgrid[: NY + 1, : NX + 1]
    coord = np.stack([np.dstack([80 * i, 80 * j, 0 * i + z]) for z in (0, 3000)], axis=2)
    k, j, i = (np.repeat(np.arange(n + 1), 2)[1:-1] for n in SHAPE)
    depth = 2500 + np.cumsum([0, *thickness])[k, None, None] + dip * i + 0.0 * j[:, None]
    depth[..., NX:] += throw
    return array("COORD", coord) + array("ZCORN", depth)


# A deck must have an open well. This one has no drawdown.
AT_REST = {
    "injection": "WCONINJE\n I WATER SHUT RATE 0 1* 400 /\n/\n",
    "production": "WCONPROD\n P OPEN BHP 5* 390 /\n/\n",
}
PLAIN = {
    "phases": "OIL\nWATER\nGAS\nDISGAS\n",
    "tables": "1 1",
    "options": "",
    "cells": corners(),
    "rock": "",
    "SWOF": water_table(),
    "SGOF": gas_table(),
    "PVTO": oil_table(),
    "PVDG": "\n 20 0.055 0.016\n 100 0.01 0.02\n 200 0.005 0.028\n 500 0.0027 0.05 /\n",
    "PVTW": "\n 250 1.01 4e-5 0.5 0 /\n",
    "ROCK": "\n 250 5e-5 /\n",
    "DENSITY": "\n 850 1010 0.9 /\n",
    "props": "",
    "regions": "",
    "EQUIL": "\n 2500 250 3000 0 2000 0 1 0 0 /\n",
    "RSVD": "\n 2000 120\n 3000 120 /\n",
    "solution": "",
    "injection": "WCONINJE\n I WATER OPEN RATE 250 1* 400 /\n/\n",
    "production": "WCONPROD\n P OPEN BHP 5* 170 /\n/\n",
}


def field_deck(**changes):
    part, rng = PLAIN | changes, np.random.default_rng(0)
    permeability = 60 * rng.lognormal(0, 0.5, SHAPE) * np.array([1, 1, 3, 1, 0.5])[K]

    def tables(*names):
        return "".join(name + part[name] for name in names if part.get(name))

    return f"""RUNSPEC
DIMENS
 {NX} {NY} {NZ} /
{part["phases"]}METRIC
UNIFOUT
TABDIMS
 {part["tables"]} 40 40 /
WELLDIMS
 2 5 1 2 /
AQUDIMS
 2* 1 50 1 50 /
START
 1 JAN 2030 /
{part["options"]}GRID
{part["cells"]}{array("PORO", np.full(SHAPE, 0.2))}{array("PERMX", permeability)}
{array("PERMY", permeability)}{array("PERMZ", 0.3 * permeability)}{part["rock"]}PROPS
{tables("SWOF", "SGOF", "PVTO", "PVDG", "PVTG", "PVTW", "ROCK", "DENSITY")}{part["props"]}
REGIONS
{part["regions"]}SOLUTION
{tables("EQUIL", "RSVD")}{part["solution"]}SUMMARY
FOPT
FWPT
FGPT
FWIT
FGIT
SCHEDULE
WELSPECS
 I G 1 1 1* WATER 3* NO /
 P G {NX} {NY} 1* OIL 3* NO /
/
COMPDAT
 I 2* 1 2 OPEN 2* 0.2 /
 P 2* 1 2 OPEN 2* 0.2 /
/
{part["production"]}{part["injection"]}TSTEP
 100*8 /
END
"""


def field_plan(folder, more="", **changes):
    """The deck is left in FIELD.DATA."""
    folder.mkdir(exist_ok=True)
    (folder / "FIELD.DATA").write_text(field_deck(**changes))
    (folder / "field.wag").write_text(FOLLOWING.format(deck="FIELD.DATA") + more)
    return compile_study(read_study(folder / "field.wag"), simulator="builtin", optimizing=False)


def errors(plan, flows):
    """Of oil and gas as shares of Flow's, and of water as a share of the liquid."""
    ours = deck_totals(plan, simulated(plan))
    return np.abs(ours - flows)[:3] / [flows[0], flows[0] + flows[1], flows[2]]

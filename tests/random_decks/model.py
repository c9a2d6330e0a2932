"""Everything before SCHEDULE. Values are drawn in metric units and written in the deck's."""

import numpy as np

PRESSURE, TOP = 250, 2500
_FIELD = {
    "length": 1 / 0.3048,
    "pressure": 14.5037738,
    "liquid": 6.28981077,
    "gas": 0.0353146667,
    "density": 0.0624279606,
}
# Rs, bubble point, and Bo and viscosity there.
_OIL = [(1, 10, 1.05, 2.0), (60, 100, 1.2, 1.2), (130, 200, 1.36, 0.8), (330, 600, 1.8, 0.45)]
GAS = [(20, 0.055, 0.016), (100, 0.009, 0.022), (200, 0.0038, 0.045), (600, 0.0021, 0.085)]


def line(*values):
    return " ".join(f"{v:.6g}" if isinstance(v, float) else str(v) for v in values)


def keyword(name, *rows):
    """One record, a row to a line."""
    return f"{name}\n" + "\n".join(f" {line(*row)}" for row in rows) + " /\n"


def array(name, values):
    flat = np.ravel(values).tolist()
    return keyword(name, *(flat[at : at + 8] for at in range(0, len(flat), 8)))


class Model:
    def __init__(self, rng):
        self.rng = rng
        self.field = rng.random() < 0.5
        self.has_gas = rng.random() < 0.5
        self.nx, self.ny, self.nz = rng.randint(4, 6), rng.randint(4, 5), rng.randint(2, 4)
        self.thickness = [rng.uniform(4, 15) for _ in range(self.nz)]
        self.active = self.cells(lambda: rng.random() > 0.08)
        self.text = self.runspec() + self.grid() + self.props() + self.solution()
        self.text += "SUMMARY\nFOPT\nFWPT\nFGPT\nFWIT\nFGIT\nFOIT\nFOIP\n"

    def unit(self, kind):
        return _FIELD[kind] if self.field else 1.0

    def cells(self, draw):
        shape = self.nz, self.ny, self.nx
        return np.reshape([draw() for _ in range(np.prod(shape))], shape)

    def runspec(self):
        flags = ["OIL", "WATER", *["GAS", "DISGAS"] * self.has_gas, "UNIFOUT"]
        return (
            "RUNSPEC\n"
            + keyword("DIMENS", (self.nx, self.ny, self.nz))
            + "".join(f"{flag}\n" for flag in [*flags, "FIELD" if self.field else "METRIC"])
            + "TABDIMS\n 1 1 40 40 /\nEQLDIMS\n/\nWELLDIMS\n 10 10 3 10 6* 5 5 /\n"
            + "UDQDIMS\n 10 10 4 4 4 4 4 4 4 4 /\nUDADIMS\n 10 1* 10 /\nSTART\n 1 JAN 2030 /\n"
        )

    def grid(self):
        rng, length = self.rng, self.unit("length")
        by_layer = np.ones(self.active.shape) * np.reshape(self.thickness, (-1, 1, 1))
        layers = np.reshape([10 ** rng.uniform(1.5, 2.5) for _ in range(self.nz)], (-1, 1, 1))
        permeability = layers * self.cells(lambda: rng.lognormvariate(0, 0.5))
        # Layers that hardly touch are what makes fluid cross through wells.
        vertical = rng.choice([0.1, 0.1, 0.01, 1e-5])
        return (
            "GRID\n"
            + array("DX", np.full(by_layer.size, rng.uniform(60, 100) * length))
            + array("DY", np.full(by_layer.size, rng.uniform(60, 100) * length))
            + array("DZ", by_layer * length)
            + array("TOPS", np.full(self.nx * self.ny, TOP * length))
            + array("ACTNUM", self.active.astype(int))
            + array("PORO", self.cells(lambda: rng.uniform(0.15, 0.25)))
            + array("PERMX", permeability)
            + array("PERMY", permeability * rng.uniform(0.5, 1.5))
            + array("PERMZ", permeability * vertical)
        )

    def props(self):
        bar, per_liquid = self.unit("pressure"), self.unit("gas") / self.unit("liquid")
        mobile = np.linspace(0, 1, 11).tolist()
        water = [(0.2 + 0.6 * s, 0.5 * s**2, (1 - s) ** 2, 0) for s in mobile]
        text = (
            "PROPS\n"
            + keyword("PVTW", (PRESSURE * bar, 1.01, 4e-5 / bar, 0.5, 0))
            + keyword("ROCK", (PRESSURE * bar, 5e-5 / bar))
            + keyword("DENSITY", [rho * self.unit("density") for rho in (850, 1010, 0.9)])
            + keyword("SWOF", *water, (1, 0.5, 0, 0))
        )
        if not self.has_gas:
            viscosity = self.rng.uniform(1, 4)
            return text + keyword("PVCDO", (PRESSURE * bar, 1.2, 1.5e-4 / bar, viscosity, 0))
        oil = [
            f" {line(rs * per_liquid, p * bar, bo, mu)}\n"
            f" {line((p + 600) * bar, 0.93 * bo, 1.12 * mu)} /\n"
            for rs, p, bo, mu in _OIL
        ]
        gas = [(0.7 * s, 0.6 * s**2, (1 - s) ** 2, 0) for s in mobile]
        return (
            f"{text}PVTO\n{''.join(oil)}/\n"
            + keyword("PVDG", *((p * bar, bg / per_liquid, mu) for p, bg, mu in GAS))
            + keyword("SGOF", *gas, (0.8, 0.6, 0, 0))
        )

    def solution(self):
        top, bar = TOP * self.unit("length"), self.unit("pressure")
        equil = keyword("EQUIL", (top, PRESSURE * bar, 1.5 * top, 0, top / 2, 0, 1, 0, 0))
        if not self.has_gas:
            return f"SOLUTION\n{equil}"
        dissolved = self.rng.uniform(60, 130) * self.unit("gas") / self.unit("liquid")
        return f"SOLUTION\n{equil}" + keyword("RSVD", (top / 2, dissolved), (2 * top, dissolved))

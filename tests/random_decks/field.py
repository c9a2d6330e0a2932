"""A model with some of what real fields have: dip, faults, regions, contacts and aquifers."""

import re

import numpy as np

from random_decks.model import GAS, PRESSURE, TOP, Model, array, keyword, line


class FieldModel(Model):
    """Each feature is drawn by itself, so that a miss points at few of them."""

    def __init__(self, rng):
        chances = dict.fromkeys(("dip", "fault", "regions", "capillary", "wet"), 0.6)
        chances |= dict.fromkeys(("contacts", "scaled", "aquifer", "stone"), 0.25)
        self.has = {name for name, chance in chances.items() if rng.random() < chance}
        super().__init__(rng)

    @property
    def count(self):
        return 1 + ("regions" in self.has)

    @property
    def is_wet(self):
        return self.has_gas and "wet" in self.has

    def runspec(self):
        text = super().runspec().replace("TABDIMS\n 1 1", f"TABDIMS\n {self.count} {self.count}")
        text = text.replace("EQLDIMS\n/", f"EQLDIMS\n {self.count} /")
        text += "VAPOIL\n" * self.is_wet + "ENDSCALE\n/\n" * ("scaled" in self.has)
        text += "EQLOPTS\n THPRES /\n" * (self.count > 1)
        return text + "FAULTDIM\n 2 /\nAQUDIMS\n 2* 1 50 1 50 /\n"

    def grid(self):
        rng, length, text = self.rng, self.unit("length"), super().grid()
        dx, dy = rng.uniform(60, 100), rng.uniform(60, 100)
        j, i = np.mgrid[: self.ny + 1, : self.nx + 1]
        coord = np.stack([np.dstack([dx * i, dy * j, 0 * i + z]) for z in (0, TOP)], axis=2)
        k, j, i = (np.repeat(np.arange(n + 1), 2)[1:-1] for n in (self.nz, self.ny, self.nx))
        zcorn = np.zeros((k.size, j.size, i.size)) + np.cumsum([0, *self.thickness])[k, None, None]
        if "dip" in self.has:
            zcorn += rng.uniform(-6, 6) * i + rng.uniform(-3, 3) * j[:, None]
        faults = ""
        if "fault" in self.has:
            zcorn[:, :, 4:] += np.linspace(rng.uniform(-8, 8), rng.uniform(-8, 8), self.ny + 1)[
                j, None
            ]
            faults = f"FAULTS\n F 2 2 1 {self.ny} 1 {self.nz} X /\n/\n"
            faults += f"MULTFLT\n F {10 ** rng.uniform(-2, 0):.3g} /\n/\n"
        zcorn = (TOP + zcorn - zcorn.mean() + sum(self.thickness) / 2) * length
        self.top, self.bottom = zcorn.min(), zcorn.max()
        cells = array("COORD", coord * length) + array("ZCORN", zcorn)
        return f"GRID\n{cells}{text[text.index('ACTNUM') :]}{faults}"

    def props(self):
        rng, regions = self.rng, [self.tables() for _ in range(self.count)]
        text = "PROPS\n" + "".join(
            f"{name}\n" + "".join(tables[name] for tables in regions) for name in regions[0]
        )
        if "stone" in self.has and self.has_gas:
            text += rng.choice(["STONE1\n", "STONE2\n"])
        if "scaled" in self.has:
            connate = self.cells(lambda: round(rng.uniform(0.1, 0.25), 3))
            text += array("SWL", connate) + array("SWCR", connate + 0.05)
            text += array("SGU", 1 - connate) if self.has_gas else ""
            text += array("KRW", self.cells(lambda: rng.uniform(0.3, 0.7)))
        if self.count > 1:
            side = np.broadcast_to(1 + (np.arange(self.nx) > 1), self.active.shape)
            text += "REGIONS\n" + array("SATNUM", self.cells(lambda: rng.randint(1, 2)))
            text += array("EQLNUM", side) + array(
                "PVTNUM", side if rng.random() < 0.5 else 0 * side + 1
            )
        return text

    def tables(self):
        """One region's, by keyword."""
        rng, bar = self.rng, self.unit("pressure")
        parts = re.split(r"(?m)^([A-Z]+)\n", super().props())
        tables = dict(zip(parts[3::2], parts[4::2], strict=True))
        height = rng.uniform(0.2, 2) * bar * ("capillary" in self.has)
        mobile, power = np.linspace(0, 1, 11).tolist(), rng.uniform(1.5, 3)
        water = [
            (0.2 + 0.6 * s, 0.5 * s**power, (1 - s) ** 2, height * (1.1 - s) ** 3) for s in mobile
        ]
        tables["SWOF"] = keyword("", *water, (1, 0.5, 0, 0))
        if self.has_gas:
            gas = [(0.7 * s, 0.6 * s**power, (1 - s) ** 2, 0.1 * height * s) for s in mobile]
            tables["SGOF"] = keyword("", *gas, (0.8, 0.6, 0, 0.12 * height))
        if self.is_wet:
            size = self.unit("liquid") / self.unit("gas")
            del tables["PVDG"]
            tables["PVTG"] = (
                "".join(
                    f" {line(p * bar, 5e-7 * p * size, bg * size, mu)}"
                    f" {line(0, 0.99 * bg * size, 0.95 * mu)} /\n"
                    for p, bg, mu in GAS
                )
                + "/\n"
            )
        return tables

    def solution(self):
        rng, bar, top = self.rng, self.unit("pressure"), TOP * self.unit("length")
        height, per_liquid = self.bottom - self.top, self.unit("gas") / self.unit("liquid")
        water, gas = self.bottom + rng.uniform(0.2, 1) * height, top / 2
        if "contacts" in self.has:
            water = self.bottom - rng.uniform(0.1, 0.3) * height
            gas = self.top + rng.uniform(0.1, 0.3) * height if self.has_gas else gas
        text = "SOLUTION\nEQUIL\n" + "".join(
            keyword("", (top, (PRESSURE + region) * bar, water, 0, gas, 0, 1, 1, 0))
            for region in range(self.count)
        )
        for name, wanted, value in (
            ("RSVD", self.has_gas, rng.uniform(60, 130) * per_liquid),
            ("RVVD", self.is_wet, 1e-4 / per_liquid),
        ):
            text += (name + keyword("", (top / 2, value), (2 * top, value)) * self.count) * wanted
        text += f"THPRES\n 1 2 {rng.choice(['1*', line(2 * bar)])} /\n/\n" * (self.count > 1)
        if "aquifer" in self.has:
            length, liquid = self.unit("length"), self.unit("liquid")
            text += rng.choice(
                [
                    keyword(
                        "AQUCT", (1, top, "1*", 50, 0.2, 1e-4 / bar, 300 * length, 20 * length, 90)
                    ),
                    keyword("AQUFETP", (1, top, "1*", 2e7 * liquid, 1e-4 / bar, 10 * liquid / bar)),
                ]
            )
            text += f"/\nAQUANCON\n 1 1 1 1 {self.ny} {self.nz} {self.nz} I- /\n/\n"
        return text

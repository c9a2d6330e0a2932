"""A SCHEDULE section: wells, their first controls, and what happens to them later."""

from dataclasses import dataclass, field

from random_decks.model import TOP, line

DAYS, STEP = 240, 2


@dataclass
class Well:
    name: str
    injector: bool
    column: tuple[int, int]
    layers: list[int] = field(default_factory=list)  # completed, and active
    limits: set[str] = field(default_factory=set)  # that WTMULT may change
    fluid: str = "WATER"


class Schedule:
    def __init__(self, rng, model):
        self.rng, self.model, self.text = rng, model, "SCHEDULE\n"
        columns = [
            (i + 1, j + 1)
            for j in range(model.ny)
            for i in range(model.nx)
            if model.active[:, j, i].any()
        ]
        self.columns = rng.sample(columns, len(columns))
        roles = [True] * rng.randint(1, 2) + [False] * rng.randint(2, 3)
        self.wells = []
        for injector in rng.sample(roles, len(roles)):
            self.drill(injector)
        self.named = rng.choice(self.wells)
        self.controls = self.name_a_well()
        days = sorted(rng.sample(range(20, DAYS, 20), rng.randint(1, 5)))
        for before, day in zip([0, *days], [*days, DAYS], strict=True):
            for _ in range(rng.randint(1, 3) if before else rng.randint(0, 2)):
                self.event()
            self.text += f"TSTEP\n {(day - before) // STEP}*{STEP} /\n"
        self.text += "END\n"

    def say(self, name, *rows):
        self.text += f"{name}\n" + "".join(f" {line(*row)} /\n" for row in rows) + "/\n"

    def maybe(self, share, value):
        return value if self.rng.random() < share else "1*"

    def pressure(self, well):
        span = (275, 340) if well.injector else (150, 230)
        return self.rng.uniform(*span) * self.model.unit("pressure")

    def rate(self, name):
        if name == "GRAT":
            return self.rng.uniform(1e4, 5e4) * self.model.unit("gas")
        span = (5, 60) if name == "WRAT" else (60, 350)
        return self.rng.uniform(*span) * self.model.unit("liquid")

    def injection(self, well):
        return self.rate("GRAT") if well.fluid == "GAS" else 1.5 * self.rate("LRAT")

    def drill(self, injector):
        rng, model = self.rng, self.model
        well = Well(f"{'PI'[injector]}{len(self.wells) + 1}", injector, self.columns.pop())
        self.wells.append(well)
        depth = self.maybe(0.3, (TOP + rng.uniform(-30, 30)) * model.unit("length"))
        phase, crossflow = "WATER" if injector else "OIL", rng.choice(["1*", "YES", "NO"])
        closing = self.maybe(0.3, "STOP")
        self.say("WELSPECS", (well.name, "G", *well.column, depth, phase, "2*", closing, crossflow))
        if rng.random() < 0.4:
            self.say("COMPORD", (well.name, rng.choice(["INPUT", "DEPTH", "TRACK"])))
        i, j = well.column
        layers = rng.sample(range(1, model.nz + 1), model.nz)
        sure = next(k for k in layers if model.active[k - 1, j - 1, i - 1])
        layers = [k for k in layers if k == sure or rng.random() < 0.8]
        rows = [self.connection(well, k, k == sure or rng.random() < 0.8) for k in layers]
        self.say("COMPDAT", *rows)
        self.control(well)

    def connection(self, well, k, is_open):
        i, j = well.column
        if self.model.active[k - 1, j - 1, i - 1] and k not in well.layers:
            well.layers.append(k)
        diameter, skin = 0.2 * self.model.unit("length"), self.maybe(0.3, self.rng.uniform(0, 4))
        return well.name, "2*", k, k, "OPEN" if is_open else "SHUT", "2*", diameter, "1*", skin

    def control(self, well):
        rng = self.rng
        if well.injector:
            well.fluid = rng.choice(["WATER", "WATER", "GAS"]) if self.model.has_gas else "WATER"
            mode = rng.choice(["RATE", "RATE", "BHP"])
            rate = self.maybe(1 if mode == "RATE" else 0.3, self.injection(well))
            self.say(
                "WCONINJE", (well.name, well.fluid, "OPEN", mode, rate, "1*", self.pressure(well))
            )
            well.limits = {"BHP", *[f"{well.fluid[0]}RAT"] * (rate != "1*")}
            return
        mode = rng.choice(["BHP", "ORAT", "LRAT", *["GRAT"] * self.model.has_gas])
        shares = {"ORAT": 0.3, "WRAT": 0.2, "GRAT": 0.2 * self.model.has_gas, "LRAT": 0.3}
        rates = {n: self.maybe(1 if n == mode else p, self.rate(n)) for n, p in shares.items()}
        self.say("WCONPROD", (well.name, "OPEN", mode, *rates.values(), "1*", self.pressure(well)))
        well.limits = {"BHP", *(name for name, rate in rates.items() if rate != "1*")}

    def name_a_well(self):
        """The study will hold this well's rate, and the deck goes on changing its limits."""
        well, model = self.named, self.model
        unit = "STB/day" if model.field else "m3/day"
        rate, limit = round(self.rate("LRAT")), self.pressure(well)
        if well.injector:
            self.say("WCONINJE", (well.name, "WATER", "OPEN", "RATE", rate, "1*", limit))
        else:
            self.say("WCONPROD", (well.name, "OPEN", "LRAT", "3*", rate, "1*", limit))
        self.say("WTEST", (well.name, 1, "P"))  # as wagopt has it for a well that it controls
        well.limits, well.fluid = {"BHP"}, "WATER"
        control = "water_rate" if well.injector else "liquid_rate"
        return (
            f"controls {{ fix {control} of {well.name} at {rate} {unit} }}\n"
            "wells { deck_limits = keep }\n"
        )

    def event(self):
        well = self.rng.choice(self.wells)
        events = [self.retarget, self.multiply, self.quantity, self.workover, self.downtime]
        if well is not self.named:
            events += [self.control, self.observe, self.status, self.convert, self.listed]
            events += [lambda well: self.drill(well.injector)] * (len(self.wells) < 7)
            events += [self.economic_limit] * (self.rng.random() < 0.3)
        self.rng.choice(events)(well)

    def retarget(self, well):
        names = sorted(well.limits | ({"BHP"} if well.injector else {"BHP", "ORAT", "WRAT"}))
        name = self.rng.choice(names)
        value = self.pressure(well) if name == "BHP" else self.rate(name)
        self.say("WELTARG", (well.name, name, value))

    def multiply(self, well):
        if well.limits:
            name = self.rng.choice(sorted(well.limits))
            spread = 0.05 if name == "BHP" else 0.5
            self.say("WTMULT", (well.name, name, 1 + self.rng.uniform(-spread, spread)))

    def quantity(self, well):
        name = f"FU{well.name}"
        self.say("UDQ", ("ASSIGN", name, self.pressure(well)))
        if "BHP" in well.limits:
            self.say("WELTARG", (well.name, "BHP", name))
            well.limits.remove("BHP")

    def workover(self, well):
        rng = self.rng
        k, status = rng.randint(1, self.model.nz), rng.choice(["OPEN", "SHUT"])
        number = rng.randint(1, len(well.layers))
        match rng.randrange(5):
            case 0 if well is not self.named or status == "OPEN":
                self.say("WELOPEN", (well.name, status, 0, 0, k))
            case 1 if well is not self.named or status == "OPEN":
                self.say("WELOPEN", (well.name, status, "3*", number, number))
            case 2:
                self.say("WPIMULT", (well.name, rng.uniform(0.3, 3)))
            case 3:
                self.say("WPIMULT", (well.name, rng.uniform(0.3, 3), "3*", number, number))
            case _:
                self.say("COMPDAT", self.connection(well, k, True))

    def downtime(self, well):
        self.say("WEFAC", (well.name, self.rng.uniform(0.6, 1)))

    def observe(self, well):
        if well.injector:
            self.say("WCONINJH", (well.name, well.fluid, "OPEN", self.injection(well)))
        else:
            rates = self.rate("ORAT"), self.rate("WRAT"), self.rate("GRAT") * self.model.has_gas
            self.say("WCONHIST", (well.name, "OPEN", self.rng.choice(["ORAT", "LRAT"]), *rates))
        self.say("WELTARG", (well.name, "BHP", self.pressure(well)))
        well.limits = set()

    def status(self, well):
        self.say("WELOPEN", (well.name, self.rng.choice(["SHUT", "STOP", "OPEN"])))

    def convert(self, well):
        if sum(other.injector == well.injector for other in self.wells) > 1:
            well.injector = not well.injector
        self.control(well)

    def listed(self, well):
        alike = [other for other in self.wells if other.injector == well.injector]
        self.say("WLIST", ("'*SOME'", "NEW", *(other.name for other in alike)))
        self.say("WELTARG", ("'*SOME'", "BHP", self.pressure(well)))

    def economic_limit(self, well):
        if not well.injector:
            self.say("WECON", (well.name, "2*", self.rng.uniform(0.05, 0.5), "2*", "WELL"))

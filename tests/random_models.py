"""Small random reservoirs without wells, in every way that a deck can give them."""

import numpy as np

SHAPE = NZ, NY, NX = 6, 4, 5
ALONG_I = [f"{i} 1 {k}" for k in range(1, NZ + 1) for i in range(1, NX + 1)]
TOP, THICKNESS, WIDTH = 2000.0, 6.0, 80.0


def array(name, values):
    words = [f"{value:.9g}" for value in np.ravel(values)]
    rows = (" ".join(words[at : at + 8]) for at in range(0, len(words), 8))
    return "\n".join([name, *rows, "/\n"])


def records(name, rows):
    return "".join([f"{name}\n", *(f" {row} /\n" for row in rows), "/\n"])


def tables(name, each):
    return name + "".join(array("", table) for table in each)


def box(rng):
    return " ".join("{} {}".format(*sorted(rng.integers(1, n + 1, 2))) for n in (NX, NY, NZ))


def cell(rng):
    return " ".join(str(rng.integers(1, n + 1)) for n in (NX, NY, NZ))


def corner_points(rng, thin=False):
    """Leaning pillars, dipping layers, and two faults whose throw changes sign along them."""
    j, i = np.mgrid[: NY + 1, : NX + 1]
    top = WIDTH * (np.stack([i, j], axis=-1) + rng.uniform(-0.15, 0.15, (NY + 1, NX + 1, 2)))
    foot = top + rng.uniform(-8, 8, top.shape) + rng.uniform(-20, 20, 2)
    ends = [np.dstack([xy, np.full(i.shape, z)]) for xy, z in ((top, TOP - 50), (foot, TOP + 100))]
    thickness = THICKNESS * rng.uniform(0.5, 1.5, (NZ, NY + 1, NX + 1))
    if thin:
        thickness[2, :, :3] = 0
        thickness[3, :3] *= 0.02
    nodes = TOP + rng.uniform(-4, 4) * i + rng.uniform(-4, 4) * j
    nodes = nodes + np.concatenate([0 * thickness[:1], thickness.cumsum(axis=0)])
    k, j, i = (np.repeat(np.arange(n + 1), 2)[1:-1] for n in SHAPE)
    zcorn = nodes[np.ix_(k, j, i)]
    zcorn[:, :, 4:] += rng.uniform(-10, 10, NY + 1)[j, None]
    zcorn[:, 4:] += rng.uniform(-10, 10, NX + 1)[i]
    return array("COORD", np.stack(ends, axis=2)) + array("ZCORN", zcorn.round(3))


def blocks(rng, kind, thin=False):
    dx, dy = (WIDTH * rng.uniform(0.5, 1.5, n) for n in (NX, NY))
    dz = THICKNESS * rng.uniform(0.5, 1.5, NZ).round(2)
    dz[3] *= 0.02 if thin else 1
    text = array("DXV", dx) + array("DYV", dy)
    if kind == "level":
        return text + array("DZV", dz) + array("TOPS", np.full((NY, NX), TOP))
    dz = dz[:, None, None] * rng.uniform(0.8, 1.2, SHAPE)
    return text + array("DZ", dz) + array("TOPS", TOP + rng.uniform(-9, 9, (NY, NX)))


def rock(rng):
    text = array("PORO", rng.uniform(0.1, 0.3, SHAPE)) + array("NTG", rng.uniform(0.6, 1, SHAPE))
    return text + "".join(array(f"PERM{axis}", rng.lognormal(4, 1, SHAPE)) for axis in "XYZ")


def grid(rng, field, full=False):
    """GRID and EDIT. Flow needs a `full` grid, with no thin cells, for an aquifer."""

    def some(*texts):
        return "".join(text for text in texts if rng.random() < 0.4)

    def operations(*rows):
        return [row.format(box=box(rng), x=round(rng.uniform(0.2, 2), 2)) for row in rows]

    kind, thin = (
        rng.choice(["corners", "corners", "level", "steps"]),
        rng.random() < 0.6 and not full,
    )
    text = corner_points(rng, thin) if kind == "corners" else blocks(rng, kind, thin)
    text += rock(rng) + array("ACTNUM", rng.random(SHAPE) > 0.08)
    text += "".join(
        array(name, rng.integers(1, 4, SHAPE)) for name in ("MULTNUM", "FLUXNUM", "OPERNUM")
    )
    faults = (
        "'F1' 2 2 1 4 1 6 X",
        "'F1' 1 5 3 3 1 4 J-",
        "'F2' 3 3 2 4 2 6 I-",
        "'F2' 1 3 1 4 2 2 K",
    )
    gap, multiplier = rng.choice(["GAP", "1*"]), rng.choice(["TOP", "ALL"])
    least = 200 / (5.615 if field else 1)
    # Without PINCH, rounding decides whether Flow's MINPV bridges a cell that has no thickness.
    if rng.random() < 0.5 or (thin and kind == "corners"):
        text += f"PINCH\n {rng.choice([0.001, 0.5, 7])} {gap} 1* TOPBOT {multiplier} /\n"
    text += records("FAULTS", faults) + some(
        *(
            array(f"MULT{face}", rng.uniform(0, 1, SHAPE))
            for face in ["X", "Y", "Z", "X-", "Y-", "Z-", "PV"]
        ),
        rng.choice([f"MINPV\n {least} /\n", array("MINPVV", np.full(SHAPE, least))]),
        records("MULTFLT", operations("'F1' {x}", "'F1' {x}", "'F2' {x}")[rng.integers(3) :]),
        records(
            "MULTREGT",
            operations(*rng.permutation(["1 2 {x} XZ ALL F", "3 1* {x} 2* F", "2 3 {x} Y 1* F"])),
        ),
        records("NNC", [f"1 1 1 {rng.integers(2, NX)} 1 {rng.integers(1, 3)} 3", "5 4 6 1 2 3 7"]),
        records("MULTREGP", operations("1 {x} M", "2 {x} F", "1 {x} M")),
        records("MULTIREG", operations("PERMX {x} 2 F", "PERMZ {x} 1")),
        records("EQUALREG", operations("MULTY {x} 3 O")),
        records("ADDREG", operations("PERMY 40 2 M")),
        records("COPYREG", operations("PERMX PERMZ 2 M")),
        records("MINVALUE", operations("PERMX 60 {box}")),
        records("MAXVALUE", operations("PORO 0.2 {box}")),
        records(
            "OPERATE", operations("PERMY {box} MULTA PERMX {x} 20", "PERMZ {box} MULTIPLY NTG")
        ),
        records("OPERATER", operations("NTG 2 MULTP PORO 1 {x}", "PERMX 1 MAXLIM PERMX 50")),
    )
    pores = "PORV" if "MULTPV" in text else rng.choice(["PORV", "MULTPV"])
    edits = [f"2 {j} {k} 3 {j} {k + 1} 0.{j}" for j in range(1, NY + 1) for k in range(1, NZ)]
    return f"GRID\nINIT\n{text}EDIT\n" + some(
        records(
            "MULTIPLY", operations(f"{pores} {{x}} {{box}}", "TRANX {x} {box}", "TRANZ {x} {box}")
        ),
        records("EQUALS", operations("TRANY {x} {box}", "TRANZ {x} {box}")),
        records("ADD", operations("TRANX {x} {box}")),
        array("MULTX", rng.uniform(0, 1, SHAPE)),
        records("EQUALS", operations(*["MULTZ {x} {box}"] * ("MULTZ\n" not in text))),
        records("MAXVALUE", operations("TRANY {x} {box}")),
        records("MULTFLT", operations("'F1' {x}")),
        records("EDITNNC", [*edits, "1 2 3 5 4 6 0.5"]),
    )


def curves(rng, capillary, family, has_water=True, has_gas=True, count=2):
    """Saturation tables for `count` regions."""
    made, share = {}, np.linspace(0, 1, 7)
    for _ in range(count):
        connate = round(rng.uniform(0.1, 0.25), 2) * has_water
        sw, sg = connate + (1 - connate) * share, (1 - connate) * share
        rising = np.maximum(share - 0.2, 0) ** rng.uniform(1.5, 3)
        krow, krog = (0.9 * np.maximum(1 - share / 0.8, 0) ** rng.uniform(2, 3) for _ in "wg")
        pcow = capillary * rng.uniform(0.5, 1) * (1 - share) ** 3
        pcog = capillary * rng.uniform(0.1, 0.3) * share**2
        oil = [(1 - sw)[::-1], *[krow[::-1]] * has_water, *[krog[::-1]] * has_gas]
        choices = {
            "SWOF": (has_water and family != "SWFN", [sw, rising, krow, pcow]),
            "SGOF": (has_gas and family == "SGOF", [sg, rising, krog, pcog]),
            "SLGOF": (
                has_gas and family == "SLGOF",
                np.array([1 - sg, rising, krog, pcog])[:, ::-1],
            ),
            "SWFN": (has_water and family == "SWFN", [sw, rising, pcow]),
            "SGFN": (has_gas and family == "SWFN", [sg, rising, pcog]),
            f"SOF{len(oil)}": (family == "SWFN", oil),
        }
        for name, (wanted, columns) in choices.items():
            if wanted:
                made.setdefault(name, []).append(np.transpose(columns).round(8))
    return "".join(tables(name, each) for name, each in made.items())


def pvt(rng, phases, field, count=2):
    """Its pressures, and the gas in solution, are about as large in either unit system."""
    bar, rs, weight = (14.5, 0.0056, 0.0624) if field else (1, 1, 1)
    made = dict.fromkeys(("PVTW", "DENSITY", "ROCK", "oil", "gas"), "")
    for _ in range(count):
        x = rng.uniform(0.9, 1.1)
        made["PVTW"] += f" {200 * bar} {1.02 * x} {4e-5 / bar} {0.5 * x} 0 /\n"
        made["DENSITY"] += f" {800 * x * weight} {1050 * x * weight} {0.9 * x * weight} /\n"
        made["ROCK"] += f" {200 * bar} {5e-5 * x / bar} /\n"
        for p in (50, 150, 250, 400):
            bo, bg, rv = 1.05 + p * x / 1000, 1.1 * x / p / rs, (p / 200) ** 2 * 1e-4 / rs
            if "DISGAS" in phases:
                made["oil"] += f" {0.5 * p * x * rs} {p * bar} {bo} {2 - p / 300}\n"
                made["oil"] += f"  {(p + 300) * bar} {bo * 0.96} {2.3 - p / 300} /\n"
            else:
                made["oil"] += f" {p * bar} {x * (1.2 - p / 9000)} {1 + p / 2000}\n"
            if "VAPOIL" in phases:
                drier = f" {rv / 3} {bg * 0.98} {0.011 + p / 3e4} 0 {bg * 0.975} {0.01 + p / 3e4}"
                made["gas"] += f" {p * bar} {rv} {bg} {0.012 + p / 3e4}{drier * (p != 150)} /\n"
            else:
                made["gas"] += f" {p * bar} {bg} {0.012 + p / 3e4}\n"
        made["oil"] += "/\n"
        made["gas"] += "/\n"
    names = {
        "oil": "PVTO" if "DISGAS" in phases else "PVDO",
        "gas": "PVTG" if "VAPOIL" in phases else "PVDG",
    }
    unused = ["gas"] * ("GAS" not in phases) + ["PVTW"] * ("WATER" not in phases)
    return "".join(
        f"{names.get(name, name)}\n{text}" for name, text in made.items() if name not in unused
    )


def end_points(rng, phases, capillary):
    def drawn(low, high):
        return rng.uniform(low, high, SHAPE).round(4)

    connate = drawn(0.05, 0.2)
    arrays = {"SWL": connate, "SWCR": connate + drawn(0, 0.1)}
    optional = {"SWU": drawn(0.9, 1), "SOWCR": drawn(0.12, 0.25), "KRW": drawn(0.3, 1)}
    optional |= {
        "KRO": drawn(0.5, 1),
        "PCW": drawn(0.3, 1) * capillary,
        "SWATINIT": drawn(0.1, 0.6),
    }
    if "GAS" in phases:
        arrays["SGU"] = 1 - connate
        optional |= {"SGCR": drawn(0, 0.1), "SOGCR": drawn(0.1, 0.2), "KRG": drawn(0.3, 1)}
        optional["PCG"] = drawn(0.1, 0.3) * capillary
    arrays |= {
        name: values for name, values in optional.items() if values.any() and rng.random() < 0.5
    }
    text = "".join(array(name, values) for name, values in arrays.items())
    return text + f"SCALECRS\n {rng.choice(['YES', 'NO'])} /\n"


def solution(rng, phases, field, by_pressure):
    bar, rs = (14.5, 0.0056) if field else (1, 1)
    if rng.random() < 0.2:
        water = rng.uniform(0.25, 0.6, SHAPE) * ("WATER" in phases)
        arrays = {
            "OIL": ("PRESSURE", rng.uniform(190, 210, SHAPE) * bar),
            "WATER": ("SWAT", water),
            "GAS": ("SGAS", rng.choice([0, 0.2], SHAPE)),
            "DISGAS": ("RS", rng.uniform(40, 80, SHAPE) * rs),
            "VAPOIL": ("RV", rng.uniform(0, 5e-5, SHAPE) / rs),
        }
        return "".join(array(*arrays[phase]) for phase in phases) + records(
            "THPRES", [f"1 2 {bar}"]
        )
    text, by_table = "EQUIL\n", rng.random() < 0.7
    for _ in range(2):
        gas, water = TOP + rng.uniform(-5, 15), TOP + rng.uniform(16, 45)
        gas, water = gas if "GAS" in phases else 0, water if "WATER" in phases else 9000
        datum = TOP + rng.uniform(-10, 50) if by_table or not gas else gas
        pcow, pcog = rng.choice([0, 0.05], 2) * bar
        text += f" {datum} {rng.uniform(198, 202) * bar} {water} {pcow} {gas} {pcog}"
        text += f" {int(by_table)} {int(by_table)} {rng.choice([0, 0, -3])} /\n"
    sizes = {"RSVD": 100 * rs, "PBVD": 200 * bar, "RVVD": 1e-4 / rs, "PDVD": 200 * bar}
    for phase, names in (("DISGAS", ["RSVD", "PBVD"]), ("VAPOIL", ["RVVD", "PDVD"])):
        if by_table and phase in phases:
            size = sizes[name := names[by_pressure]]
            text += tables(
                name,
                [
                    [TOP - 60, a * size, TOP + 100, b * size]
                    for a, b in rng.uniform(0.4, 1.2, (2, 2))
                ],
            )
    return text + records("THPRES", [rng.choice(["1 2", f"2 1 {bar}"])])


def aquifers(rng, field):
    bar = 14.5 if field else 1
    first, second = (rng.choice(["1*", str(205 * bar)]) for _ in range(2))
    joins = [
        "1 1 1 1 4 3 6 I-",
        "1 1 2 1 4 6 6 K+ 1* 2",
        "2 5 5 1 2 1 6 I+ 300",
        "2 4 5 1 4 6 6 K+ 500 3",
    ]
    return (
        records("AQUCT", [f"1 {TOP + 30} {first} 100 0.2 {1e-4 / bar} 500 30 90 2 1"])
        + records("AQUFETP", [f"2 {TOP + 40} {second} 1e8 {1e-4 / bar} 50 1"])
        + records("AQUANCON", joins)
    )


def random_model(seed):
    rng = np.random.default_rng(seed)
    field, scaled, fed = rng.random(3) < (0.3, 0.4, 0.3)
    phases = [
        "OIL",
        *rng.choice(
            [
                "WATER",
                "GAS DISGAS",
                "WATER GAS",
                *["WATER GAS DISGAS", "WATER GAS DISGAS VAPOIL"] * 2,
            ]
        ).split(),
    ]
    has_water, bar = "WATER" in phases, 14.5 if field else 1
    family = rng.choice(["SGOF", "SWFN", "SLGOF" if has_water else "SGOF"])
    capillary, three = bar * (rng.random() < 0.8), has_water and "GAS" in phases
    zone = np.broadcast_to(1 + (np.arange(NX) > 1), SHAPE)
    return "\n".join(
        [
            f"RUNSPEC\nDIMENS\n {NX} {NY} {NZ} /",
            *phases,
            "FIELD" if field else "METRIC",
            "TABDIMS\n 2 2 /\nEQLDIMS\n 2 /\nEQLOPTS\n THPRES /\nFAULTDIM\n 9 /\nUNIFOUT",
            f"GRIDOPTS\n YES {rng.choice([0, 3])} /\nREGDIMS\n 3 1 0 3 0 1 3 /",
            "AQUDIMS\n 2* 2 50 2 99 /",
            "ENDSCALE\n /" if scaled and has_water else "",
            grid(rng, field, full=fed),
            "PROPS",
            pvt(rng, phases, field),
            curves(rng, capillary, family, has_water, "GAS" in phases),
            end_points(rng, phases, capillary) if scaled and has_water else "",
            "REGIONS",
            array("SATNUM", rng.integers(1, 3, SHAPE))
            + array("EQLNUM", zone)
            + array("PVTNUM", zone),
            "SOLUTION",
            solution(rng, phases, field, by_pressure=seed % 2),
            aquifers(rng, field) if fed and has_water else "",
            "RPTRST\n BASIC=2 PCOW /\nSUMMARY\nFOPT",
            *(records(name, ALONG_I) for name in ("BWKR", "BOKR", "BGKR") if three),
            "SCHEDULE\nTSTEP\n 1e-4 /\nEND\n",
        ]
    )

"""What the dissertation reports of each experiment, and the claims that ours are tested against."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from benchmarks.dissertation.measured import CVAR, MEAN, STD, WORST, Measured

Claims = Mapping[str, Callable[[Measured], bool]]


@dataclass(frozen=True)
class Finding:
    """`published` and `ours` list the cases in the order that `title` names them."""

    section: str
    title: str
    published: str
    ours: Callable[[Measured], str]
    claims: Claims
    departure: str = ""  # from the published experiment, at any budget


_CYCLES = ("4", "8", "16", "32")
_VALVES = ("wells", "valves_at_averages", "valves_at_bounds", "both")
_LENGTHS = ("lengths_at_averages", "lengths_at_bounds", "wells", "both")
_GUESSES = ("both", "from_wells", "from_valves")
_STOSAGS = ("f_stosag", "sf_stosag", "stosag", "ss_stosag")
_RISKS = {"then_std": STD, "then_worst": WORST, "then_cvar": CVAR}
_RATIOS = ("1:1", "5:1", "10:1", "15:1")
_SHARES = ("20%", "40%", "60%", "80%")


def _directions(m: Measured) -> str:
    gains = [m.percent(case, "enopt") for case in _STOSAGS]
    return (
        f"{m.listed('enopt', *_STOSAGS)} from {m.start('enopt'):,.1f}: "
        f"StoSAG {min(gains):+.0f}% to {max(gains):+.0f}% on EnOpt"
    )


def _risks(m: Measured) -> str:
    def line(label: str, case: str, stage: int) -> str:
        return f"{label} " + " / ".join(m.text(case, of, stage) for of in (MEAN, STD, WORST, CVAR))

    later = [line(case.replace("_", " "), case, -1) for case in _RISKS]
    return "\n".join([line("first stage", "then_cvar", 0), *later])


def _brugge_size(m: Measured) -> str:
    lines = [_directions(m), _risks(m)]
    if "full grid enopt" in m:
        pair = m.listed("full grid enopt", "full grid ss_stosag")
        lines.append(
            f"Full grid, EnOpt and ss-StoSAG: {pair} from {m.start('full grid enopt'):,.1f}"
        )
    return "\n".join(lines)


def _above_enopt(least: int) -> Claims:
    return {
        "all four StoSAGs end above EnOpt": lambda m: m.lowest("enopt", *_STOSAGS),
        f"they lead by {least}% or more": lambda m: all(
            m.percent(case, "enopt") >= least for case in _STOSAGS
        ),
    }


_VALVE_CLAIMS: Claims = {
    "(d) is best": lambda m: m.highest("both", *_VALVES[:3]),
    "(b) is worst": lambda m: m.lowest(_VALVES[1], _VALVES[0], *_VALVES[2:]),
}
_RISK_CLAIMS: Claims = {
    "each second stage improves its measure": lambda m: all(
        m.change(case, of) * (-1 if of is STD else 1) > 0 for case, of in _RISKS.items()
    ),
    "the mean falls by 1% at most": lambda m: all(m.change(case, MEAN) >= -1 for case in _RISKS),
    "CVaR lifts the tail most": lambda m: m.highest(
        "then_cvar", "then_std", "then_worst", measure=CVAR
    ),
}

FINDINGS = {
    1: Finding(
        "2.3.1",
        "4, 8, 16, 32 WAG cycles",
        "448.0, 469.2, 475.6, 479.3",
        lambda m: m.listed(*_CYCLES),
        {
            "32 cycles beat 4": lambda m: m.rising("4", "32"),
            "each doubling gains": lambda m: m.rising(*_CYCLES),
        },
    ),
    2: Finding(
        "2.3.2",
        "WAG, CO2, water",
        "479.3, 390.7, 312.1",
        lambda m: m.listed("wag", "co2", "water"),
        {
            "WAG is best": lambda m: m.highest("wag", "co2", "water"),
            "CO2 beats water": lambda m: m.rising("water", "co2"),
        },
    ),
    3: Finding(
        "2.3.3",
        "SAG from the usual start, and from the WAG optimum",
        "429.6, 430.7, the second in a third of the simulations; both above WAG",
        lambda m: f"{m.listed('sag', 'sag_from_wag')}; WAG {m.text('wag')}",
        {
            "SAG beats WAG": lambda m: m.rising("wag", "sag"),
            "the short warm run loses 1% at most": lambda m: m.percent("sag_from_wag", "sag") >= -1,
        },
    ),
    4: Finding(
        "2.3.4",
        "10 and 30 perturbations",
        "471.6, 474.3",
        lambda m: m.listed("ten", "thirty"),
        {"30 gain less than 1%": lambda m: m.percent("thirty", "ten") < 1},
        "Published on five seeds.",
    ),
    5: Finding(
        "3.2",
        "What valves add in a channelled field. Optimized:\n"
        "(a) rates and pressures\n"
        "(b) valves, with the wells at mid-range\n"
        "(c) valves, with the wells at full rate and drawdown\n"
        "(d) everything",
        "550.4, 499.1, 522.5, 601.9",
        lambda m: m.listed(*_VALVES),
        _VALVE_CLAIMS,
    ),
    6: Finding(
        "3.2.3",
        "Perturbations of 1, 0.1 and 0.01; starting from mid-range, from optimized wells and from "
        "optimized valves",
        "0.1 is best\n601.9, 600.9, 604.3",
        lambda m: f"{m.listed('size_1', 'both', 'size_001')}\n{m.listed(*_GUESSES)}",
        {
            "0.1 is best": lambda m: m.highest("both", "size_1", "size_001"),
            "the starts end within 1%": lambda m: m.alike(*_GUESSES),
        },
        "Without the published fourth start, which joins the other two.",
    ),
    7: Finding(
        "3.3",
        "As 5, in an anisotropic field",
        "614.5, 607.7, 660.8, 687.0",
        lambda m: m.listed(*_VALVES),
        _VALVE_CLAIMS,
    ),
    8: Finding(
        "3.4.2",
        "Cases (c) and (d) of 5, with all wells on pressure control",
        "481.3, 481.7",
        lambda m: m.listed("valves_at_bounds", "both"),
        {"they end within 1%": lambda m: m.alike("valves_at_bounds", "both")},
    ),
    9: Finding(
        "3.4.3",
        "Lifetimes of 1,080, 2,160, 4,320 days",
        "617.0, 688.0, 689.0",
        lambda m: m.listed("days_1080", "days_2160", "days_4320"),
        {
            "1,080 days are too few": lambda m: m.percent("days_2160", "days_1080") > 1,
            "4,320 days add less than 1%": lambda m: m.percent("days_4320", "days_2160") < 1,
        },
    ),
    10: Finding(
        "4.4.1",
        "15 realizations: EnOpt, f-, sf-, plain, ss-StoSAG",
        "StoSAG 15% to 60% above EnOpt\nsf-StoSAG's controls vary about half as much as StoSAG's",
        lambda m: f"{_directions(m)}\n{m.roughness('sf_stosag', 'stosag'):.2f} times as much",
        {
            **_above_enopt(15),
            "smoothing leaves 1/3 to 2/3 of the variation": lambda m: (
                1 / 3 <= m.roughness("sf_stosag", "stosag") <= 2 / 3
            ),
        },
        "Valves are perturbed like wells, not as in equation 4.38; the study says why.",
    ),
    11: Finding(
        "4.4.2, 5.2.2",
        "As 10 and 12, on a synthetic ensemble of Brugge's size",
        "On Brugge: 4,969, 8,394, 8,470, 8,430, 8,384 from 3,118\n"
        "first stage 6,800 / 854 / 5,530 / 5,690\nthen std 6,400 / 576 / 5,590 / 5,650\n"
        "then worst 6,740 / 642 / 5,840 / 5,880\nthen cvar 6,910 / 688 / 5,820 / 6,020",
        _brugge_size,
        {**_above_enopt(40), **_RISK_CLAIMS},
        "The first of three published starts. Studies in `coarse/` have 35×12×4 cells, "
        "not 139×48×9.",
    ),
    12: Finding(
        "5.2.1",
        "Second stages: mean / std / worst / CVaR 20%",
        "first stage 377.8 / 20.8 / 345.3 / 347.3\nthen std 377.1 / 14.4 / 349.6 / 351.8\n"
        "then worst 378.6 / 17.3 / 358.7 / 358.9\nthen cvar 379.5 / 17.0 / 360.3 / 360.6",
        _risks,
        _RISK_CLAIMS,
    ),
    13: Finding(
        "5.2.1",
        "CVaR at ratios of 1, 5, 10, 15 to 1",
        "15:1 is best and 1:1 worst",
        lambda m: f"{m.listed(*_RATIOS, measure=CVAR)} from {m.text('1:1', CVAR, stage=0)}",
        {
            "every ratio raises CVaR": lambda m: all(m.change(c, CVAR) > 0 for c in _RATIOS),
            "15:1 is best": lambda m: m.highest("15:1", *_RATIOS[:3], measure=CVAR),
            "1:1 is worst": lambda m: m.lowest(*_RATIOS, measure=CVAR),
        },
    ),
    14: Finding(
        "5.2.1",
        "CVaR over 20, 40, 60, 80%",
        "worst 360.3, 355.1, 352.8, 349.2\nmean 379.5, 380.7, 383.3, 384.0",
        lambda m: f"worst {m.listed(*_SHARES, measure=WORST)}\nmean {m.listed(*_SHARES)}",
        {
            "the worst case falls with the share": lambda m: m.rising(
                *reversed(_SHARES), measure=WORST
            ),
            "the mean rises with it": lambda m: m.rising(*_SHARES),
        },
    ),
    15: Finding(
        "5.2.1",
        "CVaR alone, and after the mean",
        "mean 372.9, 379.5\nworst 354.9, 360.3",
        lambda m: (
            f"mean {m.listed('alone', 'after_mean')}\n"
            f"worst {m.listed('alone', 'after_mean', measure=WORST)}"
        ),
        {
            "two stages give the higher mean": lambda m: m.rising("alone", "after_mean"),
            "and the higher worst case": lambda m: m.rising("alone", "after_mean", measure=WORST),
        },
    ),
    16: Finding(
        "6.3.1",
        "What half-cycle lengths add in one five-spot. Optimized:\n"
        "(a) lengths, with the wells at mid-range\n"
        "(b) lengths, with the wells at full rate and drawdown\n"
        "(c) rates and pressures\n"
        "(d) everything",
        "630.8, 920.2, 876.2, 923.2",
        lambda m: m.listed(*_LENGTHS),
        {
            "(d) beats (c) by over 1%": lambda m: m.percent("both", "wells") > 1,
            "(b) is within 1% of (d)": lambda m: m.alike(_LENGTHS[1], "both"),
            "(a) is worst": lambda m: m.lowest(*_LENGTHS),
        },
        "Chapter 6 gives no prices; rows 16 to 18 take those of chapter 3.",
    ),
    17: Finding(
        "6.3.2",
        "As 16, in channels on 50×50×2 cells",
        "966, 1,088, 1,136, 1,135",
        lambda m: m.listed(*_LENGTHS),
        {
            "(d) beats (c) by less than 1%": lambda m: m.percent("both", "wells") < 1,
            "(c) beats (a) and (b)": lambda m: m.highest("wells", *_LENGTHS[:2]),
        },
    ),
    18: Finding(
        "6.4",
        "Cases (c) and (d) of 16 on 10 realizations, under tight and wide rate limits",
        "tight: lengths add 17\nwide: about equal",
        lambda m: "\n".join(
            f"{limits}: {m.listed(f'{limits}_wells', f'{limits}_both')}"
            for limits in ("tight", "wide")
        ),
        {
            "lengths gain under tight limits": lambda m: m.rising("tight_wells", "tight_both"),
            "and less under wide ones": lambda m: (
                m.percent("wide_both", "wide_wells") < m.percent("tight_both", "tight_wells")
            ),
        },
        "The budget is not published; the study takes that of 16.",
    ),
}

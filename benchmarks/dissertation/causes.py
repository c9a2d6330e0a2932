"""Why claims fail on the reduced budgets. The page shows a cause only while its claims fail."""

from collections.abc import Callable

from benchmarks.dissertation.measured import CVAR, STD, Measured

# By experiment: the claims that the text accounts for, and the text.
CAUSES: dict[int, tuple[set[str], Callable[[Measured], str]]] = {
    3: (
        {"the short warm run loses 1% at most"},
        lambda m: (
            f"Our foam adds {m.percent('sag', 'wag'):.0f}% to WAG and the published one 7%, so "
            "the WAG optimum is further from the SAG optimum. It is still a head start: "
            f"{m.start('sag_from_wag'):.1f} against {m.start('sag'):.1f}. The warm run stops "
            f"{-m.percent('sag_from_wag', 'sag'):.1f}% short, and is still rising."
        ),
    ),
    4: (
        {"30 gain less than 1%"},
        lambda m: (
            "Neither case has converged on a quarter of the budget, so the extra simulations "
            "that 30 perturbations get still pay. At equal simulations they stand at "
            f"{m.after('thirty', 2 / 3):.1f}, against {m.npv('ten'):.1f} for 10."
        ),
    ),
    5: (
        {"valves at averages are worst"},
        lambda m: (
            "Valves at averages tie with wells "
            f"({m.percent('valves_at_averages', 'wells'):+.1f}%, on one seed). "
            f"They gain {m.gain('valves_at_averages'):.0f}% on their start, close to the "
            f"published 37%. But wells alone gain {m.gain('wells'):.0f}% in our field and are "
            "levelling off, where the published ones gain 51%."
        ),
    ),
    6: (
        {"0.1 is best", "the starts end within 1%"},
        lambda m: (
            "A size of 1 is too large, as published, but 0.01 ties with 0.1 "
            f"({m.percent('size_001', 'both'):+.1f}%). A small perturbation fails when its effect "
            "drowns in a simulator's noise, and ours is built to be smooth in the controls. The "
            "starts differ because no run has converged: the usual one gains "
            f"{m.late_gain('both'):.1f}% in the last quarter of its budget."
        ),
    ),
    10: (
        {"they lead by 15% or more"},
        lambda m: (
            f"Our field leaves less to gain on half the budget: {m.gain('f_stosag'):.0f}% with "
            f"f-StoSAG, and {m.gain('enopt'):.0f}% with EnOpt. To lead by 15%, StoSAG "
            "would need EnOpt to find almost nothing."
        ),
    ),
    11: (
        {"they lead by 40% or more", "CVaR lifts the tail most"},
        lambda m: (
            "EnOpt's gradient is blurred by the spread between realizations, which is "
            f"{100 * m.npv('then_cvar', STD, 0) / m.npv('then_cvar', stage=0):.1f}% of the mean in "
            "our synthetic field and 13% in Brugge. And StoSAG is cut off while it climbs: "
            f"ss-StoSAG gains {m.late_gain('ss_stosag'):.1f}% in the last quarter of its budget. "
            "The second stages start from a mean that is still rising, so the cheaper gradient "
            f"wins: the worst case gets {m.iterations('then_worst'):.0f} iterations, and CVaR "
            f"{m.iterations('then_cvar'):.0f}."
        ),
    ),
    13: (
        {"15:1 is best"},
        lambda m: (
            "A better gradient costs iterations, and a quarter of the budget leaves few: "
            f"{m.iterations('15:1'):.0f} at 15:1, {m.iterations('10:1'):.0f} at 10:1 and "
            f"{m.iterations('5:1'):.0f} at 5:1."
        ),
    ),
    14: (
        {"the worst case falls with the share", "the mean rises with it"},
        lambda m: (
            "At 15:1, a gradient costs more the larger the share. A quarter of the budget allows "
            f"{m.iterations('20%'):.0f} iterations at 20% but only {m.iterations('80%'):.0f} at "
            "80%, too few to move far from the first stage."
        ),
    ),
    15: (
        {"and the higher worst case"},
        lambda m: (
            "CVaR alone spends its whole budget on the tail, which is twice the reduced second "
            "stage's; as published, the two are equal. They reach a CVaR of "
            f"{m.text('alone', CVAR)} and {m.text('after_mean', CVAR)}."
        ),
    ),
    16: (
        {
            "lengths add over 1% to wells",
            "lengths at bounds are within 1% of both",
            "lengths at averages are worst",
        },
        lambda m: (
            "The published NPV does not fit the published grid. Its pores hold 4.8 million "
            "barrels, and 923 million dollars take more than 11 million at 80 $/STB. "
            "On that grid the oil is gone within a few cycles, so the best rates are low, not at "
            f"their bounds: gas averages {m.control('wells', 'gas_rate') / 1000:.1f} of 20 "
            "MMscf/day. The dissertation itself finds that lengths help only at the bounds."
        ),
    ),
    18: (
        {"lengths gain under tight limits", "and less under wide ones"},
        lambda m: (
            "Lengths can help only once the rates sit at their bounds, and on a third of the "
            "budget they do not get there: gas averages "
            f"{m.control('tight_wells', 'gas_rate') / 1000:.1f} of 5 MMscf/day, from a start of 4. "
            "In our field, NPV responds far more to the producers' pressures than to rates or "
            "lengths, so the pressures dominate each gradient."
        ),
    ),
}

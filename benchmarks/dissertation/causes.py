"""Why claims fail on the default budgets. The page shows a cause only while its claims fail."""

from collections.abc import Callable

from benchmarks.dissertation.measured import STD, Measured

# By experiment: the claims that the text accounts for, and the text.
CAUSES: dict[int, tuple[set[str], Callable[[Measured], str]]] = {
    4: (
        {"30 gain less than 1%"},
        lambda m: (
            f"30 perturbations gain {m.percent('thirty', 'ten'):.1f}% on half as many simulations "
            f"again, and those still pay. At equal simulations they stand at "
            f"{m.after('thirty', 2 / 3):.1f}, against {m.npv('ten'):.1f} for 10."
        ),
    ),
    5: (
        {"(d) is best", "(b) is worst"},
        lambda m: (
            "Valves alone (b) beat rates and pressures alone (a) by "
            f"{m.percent('valves_at_averages', 'wells'):.1f}%. Our layers differ threefold in "
            "permeability, and only valves can choke the fastest: they end "
            f"{m.control('valves_at_averages', 'icv1'):.0%} open there, and "
            f"{m.control('valves_at_averages', 'icv3'):.0%} in the slowest. With every layer "
            "factor at 0.63, the published order returns: 767.0 for (a) and 714.3 for (b), on "
            f"the first seed. Case (d) ends {-m.percent('both', 'valves_at_bounds'):.1f}% behind "
            "(c), about the spread of the seeds, and is further from converged: it gains "
            f"{m.late_gain('both'):.1f}% in the last quarter of the budget, against "
            f"{m.late_gain('valves_at_bounds'):.1f}%. Started from optimized valves, in row 6, it "
            "ends ahead."
        ),
    ),
    6: (
        {"0.1 is best", "the starts end within 1%"},
        lambda m: (
            "A size of 1 is too large, as published, but 0.01 is as good as 0.1 "
            f"({m.percent('size_001', 'both'):+.1f}%). A small perturbation fails when its effect "
            "drowns in a simulator's noise, and ours is built to be smooth in the controls. The "
            "starts end apart because the runs are still rising, each towards its own optimum: the "
            f"usual one gains {m.late_gain('both'):.1f}% in the last quarter of its budget."
        ),
    ),
    7: (
        {"(b) is worst"},
        lambda m: (
            "Valves alone (b) tie with rates and pressures alone (a), at "
            f"{m.percent('valves_at_averages', 'wells'):+.1f}%; in the dissertation they are 1.1% "
            "behind. As in row 5, they gain by choking the fastest layer, to "
            f"{m.control('valves_at_averages', 'icv1'):.0%} open."
        ),
    ),
    10: (
        {"they lead by 15% or more"},
        lambda m: (
            f"Our field leaves less to gain: {m.gain('f_stosag'):.0f}% with f-StoSAG, and "
            f"{m.gain('enopt'):.0f}% with EnOpt. To lead by 15%, StoSAG would need EnOpt to find "
            "almost nothing."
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
            "The higher ratios tie. A better gradient costs iterations: "
            f"{m.iterations('15:1'):.0f} at 15:1, {m.iterations('10:1'):.0f} at 10:1 and "
            f"{m.iterations('5:1'):.0f} at 5:1."
        ),
    ),
    16: (
        {
            "(d) beats (c) by over 1%",
            "(b) is within 1% of (d)",
            "(a) is worst",
        },
        lambda m: (
            "The dissertation finds that half-cycle lengths help only when the wells run at "
            "their highest rates. Our wells do best far below those: gas averages "
            f"{m.control('wells', 'gas_rate') / 1000:.1f} MMscf/day, where 20 is allowed. The "
            "field is small, and its oil is gone within a few cycles. It has the published grid, "
            "but the published NPV cannot come from that grid: the pores hold 4.8 million "
            "barrels, and earning 923 million dollars at 80 $/STB takes more than 11 million."
        ),
    ),
    18: (
        {"lengths gain under tight limits", "and less under wide ones"},
        lambda m: (
            "As in row 16, lengths are said to help once the rates are at their upper bounds. "
            "Ours do not get there: gas starts at 4 MMscf/day and ends at an average of "
            f"{m.control('tight_wells', 'gas_rate') / 1000:.1f}, where 5 is allowed, because NPV "
            "responds five times more to the producers' pressures. But lengths have little to "
            "add in our field even then. `auto` does raise gas to 4.9, at an NPV of 621.8, and "
            "750 more simulations from there give 629.7 with equal lengths and 629.8 with "
            "optimized ones."
        ),
    ),
}

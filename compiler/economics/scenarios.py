"""Price scenarios as members of the ensemble."""

from dataclasses import replace

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Deck
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import listing
from wagopt.dsl.study.ensemble import EnsembleBlock


def check_scenario_weights(ensemble: EnsembleBlock, names: list[str], problems: Problems) -> None:
    weights, place = ensemble.scenario_weights, ensemble.place("scenario_weights")
    if weights and len(names) == 1:
        help = "write a price as `scenarios(low = 50 $/STB, high = 90 $/STB)`"
        problems.error(place, "no price has scenarios to weigh", help)
    elif weights and names and len(weights) != len(names):
        problems.error(place, f"it takes one weight for each of {listing(names, 'and')}")


def with_scenarios(plan: Plan, scenarios: dict[str, Economics], ensemble: EnsembleBlock) -> Plan:
    """Each realization under each scenario. Those that are held out still come last."""
    if len(scenarios) == 1:
        return plan
    weights = ensemble.scenario_weights or [1.0] * len(scenarios)
    members = tuple(
        replace(each, name=f"{each.name}/{name}", weight=each.weight * weight, economics=economics)
        for each in plan.realizations
        for (name, economics), weight in zip(scenarios.items(), weights, strict=True)
    )
    deck = plan.deck and Deck(tuple(case for case in plan.deck.cases for _ in scenarios))
    return replace(plan, realizations=members, held_out=plan.held_out * len(scenarios), deck=deck)

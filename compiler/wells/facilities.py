"""The plant's limits, and whether the simulator can hold them."""

from wagopt.compiler.plan.deck import Deck
from wagopt.compiler.plan.economics import Co2
from wagopt.compiler.plan.facilities import Facilities
from wagopt.compiler.problems import Problems
from wagopt.dsl.study.facilities import FacilitiesBlock

# On Flow the limits are group controls of the field, which these would replace or get round.
_OF_PRODUCERS = ("GCONPROD", "GCONSALE", "WCONHIST", "WGRUPCON")
_OF_INJECTORS = ("GCONINJE", "GCONSALE", "GCONSUMP", "WCONINJH", "WGRUPCON")


def build_facilities(
    block: FacilitiesBlock, has_gas: bool, problems: Problems
) -> Facilities | None:
    limits = block.model_dump(exclude={"recycle"}, exclude_none=True)
    for setting in () if has_gas else ("max_co2_purchase", "max_gas_production"):
        if limits.pop(setting, None) is not None:
            problems.warn(block.place(setting), f"`{setting}` has no effect: the fluid has no gas")
    return Facilities(**limits) if limits else None


def check_on_flow(block: FacilitiesBlock, deck: Deck, co2: Co2 | None, problems: Problems) -> None:
    """For a deck that Flow runs."""
    used = {p.keyword for case in deck.cases for step in case.steps for p in step.passages}
    earlier = {passage.keyword for case in deck.cases for passage in case.history}
    used |= earlier - {"WCONHIST", "WCONINJH"}  # later controls take the place of those
    solvent = any(passage.keyword == "SOLVENT" for passage in deck.cases[0].model)
    for setting in block.model_dump(exclude={"recycle"}, exclude_none=True):
        buys, place = setting == "max_co2_purchase", block.place(setting)
        for keyword in sorted(used.intersection(_OF_INJECTORS if buys else _OF_PRODUCERS)):
            message = f"Flow cannot hold `{setting}` beside the deck's {keyword}"
            problems.error(place, message, "use the built-in simulator, or put it in the deck")
        if buys and (solvent or (co2 and co2.is_solvent)):
            message = f"Flow cannot hold `{setting}`, as its groups do not tell solvent from gas"
            problems.error(place, message, "limit injection with `max_gas_injection` in `controls`")

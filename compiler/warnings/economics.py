"""Warnings about terms of a CO2 project that do nothing, or not what was meant."""

from wagopt.compiler.plan.economics import Co2
from wagopt.compiler.problems import Problems
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.facilities import FacilitiesBlock


def warn_of_idle_terms(
    economics: EconomicsBlock,
    facilities: FacilitiesBlock,
    co2: Co2 | None,
    injects_gas: bool,
    problems: Problems,
) -> None:
    if economics.depreciation and not (economics.tax and economics.capital):
        message = "`depreciation` has no effect without `tax` and `capital`"
        problems.warn(economics.place("depreciation"), message)
    if economics.co2_recycling and facilities.recycle is None:
        message = "`co2_recycling` has no effect, as nothing is recycled"
        help = "add `facilities { recycle = 90% }`"
        problems.warn(economics.place("co2_recycling"), message, help)
    if economics.gas_price and co2 and injects_gas and not co2.is_solvent:
        problems.warn(
            economics.place("gas_price"),
            "`gas_price` is also paid for the CO2 that is produced and not recycled, "
            "as this model has one gas",
        )
    for node, setting in (economics, "co2_purchase"), (facilities, "max_co2_purchase"):
        if getattr(node, setting) is not None and injects_gas and co2 is None:
            problems.warn(
                node.place(setting),
                f"the injected gas is not CO2, but `{setting}` applies to it all the same",
                "if it is CO2, write `reservoir { injected_gas = co2 }`",
            )

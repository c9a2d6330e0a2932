"""The study's targets for one well of the deck, as records."""

from collections import defaultdict
from dataclasses import replace

from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.deck import Additive, Case, KeptLimits, ReportStep
from wagopt.compiler.plan.schedule import Mode
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.flow.syntax import number

Rows = defaultdict[str, list[str]]  # by keyword

_UNLIMITED = "1e+20"
_NAMES = {
    Mode.OIL_RATE: "ORAT",
    Mode.WATER_RATE: "WRAT",
    Mode.GAS_RATE: "GRAT",
    Mode.LIQUID_RATE: "LRAT",
    Mode.BHP: "BHP",
}


class Targets:
    """Remembers what Flow has been told so far."""

    def __init__(self, well: Well, name: str, units: DeckUnits, case: Case) -> None:
        self._well, self._name, self._units = well, name, units
        self._may_be_closed = case.closes_wells or well.shuts_in
        # WELTARG can only change a rate limit that is there already.
        names = {key for step in case.steps if name in step.kept for key in step.kept[name].limits}
        self._unlimited = dict.fromkeys(sorted(names - {"BHP", "THP"}), _UNLIMITED)
        place = [bore.name for bores in case.bores for bore in bores].index(name)
        # A UDQ for its target, unless an action would put a number in its place.
        self._quantity = "" if name in case.retargeted_by_actions else f"FUWO{place + 1}"
        self._fluid = ""  # that Flow has it inject
        self._restated: frozenset[str] = frozenset()
        self._kept = KeptLimits({})
        self._told: tuple[object, dict[str, str]] | None = None  # a regime, and its limits
        self._tested = self._watched = False

    def follow(self, step: ReportStep) -> None:
        """Takes in what the deck does on this day."""
        if self._name in step.kept:
            self._tested &= step.kept[self._name].test == self._kept.test
            self._kept = step.kept[self._name]
        self._restated = step.retargeted.get(self._name, frozenset())
        if self._name in step.opened:
            self._told = None
        self._watched &= not any(passage.keyword == "WECON" for passage in step.passages)

    def prepare_for(self, additive: Additive, rows: Rows) -> None:
        if not self._fluid or (additive.needs_fluid and self._fluid != additive.fluid):
            self.shut(additive.fluid, rows)

    def shut(self, fluid: str, rows: Rows) -> None:
        rows["WCONINJE"].append(f"'{self._name}' {fluid} SHUT RATE 0")
        self._told, self._fluid = None, fluid

    def hold(self, mode: Mode, target: float, fluid: str, valves_shut: bool, rows: Rows) -> None:
        """`fluid` is empty for a producer."""
        kept, well = self._kept, f"'{self._name}'"
        if kept.fluid and fluid != kept.fluid:
            pressure = {name: text for name, text in kept.limits.items() if name == "BHP"}
            kept = replace(kept, limits=pressure, lift=("1*", "1*"))
        units = self._units
        unit = {Mode.BHP: units.pressure, Mode.GAS_RATE: units.gas}.get(mode, units.liquid)
        limits = kept.limits | {_NAMES[mode]: number(target / unit)}
        if self._may_be_closed and not fluid:
            if self._quantity:
                # Even WELTARG opens a well that WECON has closed. A new value of a UDQ does not.
                rows["UDQ"].append(f"ASSIGN {self._quantity} {limits[_NAMES[mode]]}")
                limits[_NAMES[mode]] = self._quantity
            limits = self._unlimited | limits
        # Opening a well again would also open one that Flow has closed for good.
        flows = self._may_be_closed or (not valves_shut and (mode is Mode.BHP or target > 0))
        regime = mode, fluid, kept.lift
        told, before = self._told or (None, {})
        if self._may_be_closed and told == regime and before.keys() == limits.keys():
            rows["WELTARG"] += [
                f"{well} {name} {text}"
                for name, text in limits.items()
                if before[name] != text or (name in self._restated and not self._quantity)
            ]
        else:
            keyword, items = _record(_NAMES[mode], fluid, flows, limits, kept.lift)
            rows[keyword].append(f"{well} {items}")
        self._told, self._fluid = (regime, limits), fluid
        if not self._tested:
            rows["WTEST"].append(f"{well} {kept.test}")
        if not self._watched and self._well.shuts_in:
            cut, ratio = self._well.shut_in_water_cut, self._well.shut_in_gas_oil_ratio
            gas = number(ratio * units.liquid / units.gas) if ratio else "1*"
            rows["WECON"].append(f"{well} 2* {number(cut) if cut else '1*'} {gas} 1* WELL")
        self._tested = self._watched = True


def _record(
    mode: str, fluid: str, flows: bool, limits: dict[str, str], lift: tuple[str, str]
) -> tuple[str, str]:
    status = "OPEN" if flows else "SHUT"
    if fluid:
        rate = f"{fluid[0]}RAT"
        items = [fluid, status, "RATE" if mode == rate else mode]
        items += [*(limits.get(name, "1*") for name in (rate, "RESV", "BHP", "THP")), lift[0]]
    else:
        names = "ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP", "THP"
        items = [status, mode, *(limits.get(name, "1*") for name in names), *lift]
    while items[-1] == "1*":
        items.pop()
    return "WCONINJE" if fluid else "WCONPROD", " ".join(items)

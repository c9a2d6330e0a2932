"""How a study sits with its deck: what it overrides, what it leaves, and what cannot be done."""

from wagopt.compiler.controls.assignments import WellControls, targets_of
from wagopt.compiler.deck.ensemble import DeckEnsemble, DeckSchedule
from wagopt.compiler.deck.schedule.actions import RETARGETING, acted_on
from wagopt.compiler.deck.schedule.kept import LimitRules
from wagopt.compiler.deck.schedule.overrides import ControlledWell, report_overrides
from wagopt.compiler.deck.schedule.state import distinct
from wagopt.compiler.deck.schedule.wells import DeckWell
from wagopt.compiler.deck.vocabulary import TRAJECTORIES
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import StudyError, joined
from wagopt.dsl.study.execution import ExecutionBlock
from wagopt.dsl.study.schedule import ScheduleBlock
from wagopt.dsl.study.wells import WellsBlock

_NO_VALVES = "leave the well out with `icvs { wells = … }`"


def review_wells(
    ensemble: DeckEnsemble,
    wells: tuple[Well, ...],
    assigned: list[WellControls],
    rules: LimitRules,
    warm_started: bool,
    problems: Problems,
) -> None:
    for schedule in ensemble.distinct_schedules:
        controlled = {
            part: ControlledWell(
                schedule.wells[part],
                targets,
                next((schedule.wells[other] for other in parts if other != part), None),
                warm_started,
            )
            for parts, controls in zip(ensemble.members.values(), assigned, strict=True)
            if (targets := targets_of(controls))
            for part in parts
        }
        report_overrides(schedule.timeline, ensemble.lifetime, controlled, rules, problems)
        _refuse_valves(ensemble, schedule, wells, problems)
        by_action = acted_on(schedule.timeline, schedule.wells, ["WELOPEN", *RETARGETING])
        for name, well in schedule.wells.items():
            _warn_of_misread_limits(name, well, name in controlled, problems)
            if controlled and not (well.opened or name in controlled or name in by_action):
                problems.warn(
                    well.first.head.place,
                    f"{name} stays shut, since the deck never opens it from day 0 on",
                    "to use it, name it in `controls`",
                )


def review_settings(
    ensemble: DeckEnsemble,
    assigned: list[WellControls],
    block: WellsBlock,
    schedule: ScheduleBlock,
    problems: Problems,
) -> None:
    """Settings for controlled wells do not reach those that follow the deck."""
    following = [
        well
        for well, controls in zip(ensemble.wells, assigned, strict=True)
        if not well.idle and not targets_of(controls)
    ]
    for node, setting, injector in (
        (block, "max_bhp", True),
        (block, "min_bhp", False),
        (block, "shut_in_water_cut", False),
        (block, "shut_in_gas_oil_ratio", False),
        (schedule, "injection", True),
    ):
        names = [well.name for well in following if well.injector == injector]
        if names and getattr(node, setting) is not None:
            problems.warn(
                node.place(setting),
                f"`{setting}` does not apply to {joined(names, 'and')}",
                "a well that `controls` does not name follows the deck",
            )
    for pair in block.pairs:
        if any(well.name == pair.name for well in following):
            message = f"nothing controls the pair {pair.name}"
            problems.error(pair.place(), message, "`vary` or `fix` its `gas_rate` and `water_rate`")
    end = min(each.timeline.end for each in ensemble.distinct_schedules)
    if following and end < ensemble.lifetime - 1e-6:
        names = [well.name for well in following]
        problems.warn(
            schedule.place("lifetime"),
            f"the deck's schedule ends on day {end:g}, so its last controls go on for "
            f"{joined(names, 'and')}",
        )


def review_physics(ensemble: DeckEnsemble, simulator: SimulatorName, problems: Problems) -> None:
    """Where the built-in simulator is known to differ from Flow."""
    for deck in ensemble.decks.values() if simulator == "builtin" else ():
        if keyword := deck.last("PROPS", "WAGHYSTR"):
            problems.warn(
                keyword.place,
                "with WAGHYSTR the built-in simulator traps gas in every cycle, and Flow only in "
                "the first two: oil may differ by several percent",
                "check the result on your own simulator with `wag verify`",
            )


def check_restart(ensemble: DeckEnsemble | None, block: ExecutionBlock) -> None:
    """One schedule shows whether a restart is exact, unless an action could answer to another."""
    if block.history != "restart":
        return
    timelines = [each.timeline for each in ensemble.distinct_schedules] if ensemble else []
    if not timelines or not all(timeline.history_days for timeline in timelines):
        help = "`schedule { start = ... }` keeps a deck's schedule up to a date as its history"
        raise StudyError.at(block.place("history"), "there is no history to restart from", help)
    for moment in (moment for timeline in timelines for moment in timeline.moments):
        for keyword in moment.keywords if moment.day < 0 else ():
            if keyword.name == "ACTIONX":
                message = "a restart does not keep what the history's actions have done"
                raise StudyError.at(keyword.place, message, "remove `history = restart`")


def _warn_of_misread_limits(
    name: str, well: DeckWell, controlled: bool, problems: Problems
) -> None:
    limits = (limit for state in distinct(well.states) for limit in state.limits.values())
    if item := next((limit.item for limit in limits if limit.misread), None):
        problems.warn(
            item.place,
            f"Flow 2022.10 reads this limit of {name} in m3/day"
            + " when it runs the deck's own schedule" * controlled,
            "give the limit a first value in the well's WCONPROD",
        )


def _refuse_valves(
    ensemble: DeckEnsemble, schedule: DeckSchedule, wells: tuple[Well, ...], problems: Problems
) -> None:
    """A valve multiplies a connection's factor, so we must know each time that is set anew."""
    valved = {
        part for well in wells if (well.valve >= 0).any() for part in ensemble.members[well.name]
    }
    for moment in schedule.timeline.moments if valved else ():
        for name, record in moment.records(*TRAJECTORIES).items():
            if name in valved:
                message = f"{name} can have no valves, as only Flow knows all its cells"
                problems.error(record.place, message, _NO_VALVES)
    for name, record in acted_on(schedule.timeline, sorted(valved), ["COMPDAT", "WELPI"]).items():
        message = f"this action may set the connections of {name} anew, which would undo its valves"
        problems.error(record.place, message, _NO_VALVES)

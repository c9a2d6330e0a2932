"""Every setting's value, defaults included, as text in the language's syntax."""

from collections.abc import Iterator

from wagopt.dsl.reading.checks import DECK_ONLY, FROM_A_DECK
from wagopt.dsl.study import BLOCKS, Study, describe
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.node import Node
from wagopt.dsl.study.sweep import SweepRange
from wagopt.dsl.study.wells import WellsBlock
from wagopt.dsl.units import System


def list_settings(study: Study, system: System) -> dict[str, str]:
    """Values by `block.setting`. A default that is no one value is in words, within parentheses."""
    idle = FROM_A_DECK if study.reservoir.deck else DECK_ONLY
    values = {f"let.{name}": text for name, text in study.parameters.items()}
    if study.variant:
        values["study.variant"] = study.variant
    for block in BLOCKS:
        node = getattr(study, block)
        if node is not None:
            settings = [(n, t) for n, t in _settings(node, system) if n not in idle.get(block, ())]
            statements = _statements(study, block, system)
            values |= {f"{block}.{name}": text for name, text in (*settings, *statements)}
    return values


def _settings(node: Node, system: System) -> Iterator[tuple[str, str]]:
    for name, setting in node.settings().items():
        value = getattr(node, name)
        if isinstance(value, Node):
            yield name, _call(value, system)
        else:
            yield (
                name,
                node.written(name) if node.given(name) else describe.default_text(setting, system),
            )


def _call(node: Node, system: System) -> str:
    """A call as written, followed by the arguments that it leaves at a default value."""
    name, _, written = node.written()[:-1].partition("(")
    defaults = [
        f"{argument} = {text}"
        for argument, text in _settings(node, system)
        if not node.given(argument) and not text.startswith("(")
    ]
    return f"{name}({', '.join(filter(None, [written, *defaults]))})"


def _statements(study: Study, block: str, system: System) -> Iterator[tuple[str, str]]:
    if block == "wells":
        yield from _wells(study.wells, system)
    elif block == "controls":
        for number, statement in enumerate(study.controls.statements, 1):
            subject = f"{statement.control} of {statement.written('wells')}"
            if isinstance(statement, Vary):
                bounds = f"in {statement.written('range')} from {statement.written('start')}"
                yield str(number), f"vary {subject} {bounds}{_own(statement, None, system)}"
            else:
                yield str(number), f"fix {subject} at {statement.written('value')}"
    elif block == "objective":
        for number, stage in enumerate(study.objective.stages, 1):
            text = f"{'maximize' if stage.maximize else 'minimize'} {stage.measure.written()}"
            if number > 1:
                keeping = stage.written("keeping") if stage.given("keeping") else "100%"
                text = f"then {text} keeping {keeping}"
            yield str(number), text + _own(stage.optimizer, study.optimizer, system)
        for number, constraint in enumerate(study.objective.constraints, 1):
            yield f"subject_to.{number}", constraint.written()
    elif block == "sweep" and study.sweep:
        for axis in study.sweep.axes:
            log = " log" if isinstance(axis, SweepRange) and axis.log else ""
            yield f"axis.{axis.name}", f"{axis.written('values')}{log}"


def _wells(wells: WellsBlock, system: System) -> Iterator[tuple[str, str]]:
    for number, well in enumerate(wells.wells, 1):
        text = f"{'injector' if well.injector else 'producer'} {well.written('name')}"
        layers = f" layers {well.written('layers')}" if well.layers else ""
        where = f"{'along' if well.path else 'at'} {well.written('at')}{layers}"
        yield str(number), f"{text} {where}{_own(well, wells, system)}"
    for number, pair in enumerate(wells.pairs, 1):
        yield str(number), f"injector {pair.written('name')} = {pair.written()}"


def _own(node: Node, block: Node | None, system: System) -> str:
    """A statement's `{ ... }`: the settings that it does not take from its block."""
    inherited = block.origins if block else {}
    own = [
        f"{name} = {text}"
        for name, text in _settings(node, system)
        if node.origins.get(name) != inherited.get(name)
    ]
    return f" {{ {'; '.join(own)} }}" if own else ""

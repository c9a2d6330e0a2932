"""What a Reservoir can hold that the built-in simulator does not model."""

from collections.abc import Callable

from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.fluids.curves import has_capillarity
from wagopt.compiler.plan.aquifer import CarterTracy, Fetkovich
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.dsl.diagnostics import StudyError

# Each thing, the keywords that may have asked for it, and whether a reservoir has it.
UNSIMULATED: list[tuple[str, str, Callable[[Reservoir], object]]] = [
    ("layers that are not level", "ZCORN GDFILE TOPS", lambda it: it.grid.corners),
    (
        "connections between non-neighbours",
        "NNC ZCORN GDFILE PINCH TOPS",
        lambda it: it.connections,
    ),
    ("threshold pressures", "THPRES", lambda it: it.threshold_pressure is not None),
    (
        "saturation regions",
        "SATNUM SWOF SWFN",
        lambda it: it.regions and it.regions.saturation.any(),
    ),
    ("PVT regions", "PVTNUM PVTW", lambda it: it.regions and it.regions.pvt.any()),
    ("rock regions", "ROCKNUM ROCK", lambda it: it.regions and it.regions.rock.any()),
    (
        "capillary pressure",
        "SWOF SWFN SGOF SLGOF SGFN",
        lambda it: has_capillarity(it.regions.fluids if it.regions else (it.fluid,)),
    ),
    ("Stone's first model", "STONE1 STONE", lambda it: it.fluid.three_phase == "stone1"),
    ("Stone's second model", "STONE2", lambda it: it.fluid.three_phase == "stone2"),
    ("end-point scaling", "SWATINIT ENDSCALE", lambda it: it.end_points),
    ("vaporized oil", "VAPOIL", lambda it: it.fluid.wet_gas),
    ("a limit on dissolution", "DRSDT", lambda it: it.dissolution_limit),
    ("a reservoir without WATER", "GAS", lambda it: not it.fluid.has_water),
    (
        "a Carter-Tracy aquifer",
        "AQUCT",
        lambda it: any(isinstance(each.model, CarterTracy) for each in it.aquifers),
    ),
    (
        "a Fetkovich aquifer",
        "AQUFETP",
        lambda it: any(isinstance(each.model, Fetkovich) for each in it.aquifers),
    ),
]


def unsimulated(deck: Assembly, reservoir: Reservoir) -> list[StudyError]:
    keywords = {keyword.name: keyword for section in deck.sections.values() for keyword in section}
    refusals = []
    for what, names, has in UNSIMULATED:
        if has(reservoir):
            keyword = next(keywords[name] for name in (*names.split(), "GRID") if name in keywords)
            refusals.append(beyond_builtin(keyword.place, f"{what} ({keyword.name})"))
    return refusals

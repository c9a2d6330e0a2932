"""What one simulation knows about its cells."""

from typing import Any, NamedTuple

from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.grid.mixtures import Mixtures
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, zeros


class Cells(NamedTuple):
    """Rows past the mesh's own are the wellbore ends of the connections. The last is aquifers'."""

    # The state.
    pressure: Singles
    mass: Singles  # rows: surface volumes of water, oil, gas and surfactant water
    # Fields of the pressure equation.
    mobility: Singles  # (3, size): water, oil, gas
    first_mobility: Singles  # (3, size): as the latest step found them
    weight: Singles  # (3, size): bar per m
    content: Singles  # (4, size): 1/Bo, Rs, 1/Bg, Rv
    volume: Singles  # of the fluids that the step starts with, at the new pressure
    deferred: Singles  # the part of the last step's surplus that a shorter step leaves
    water_saturation: Singles  # at the start of the step, without gas only
    slopes: Singles  # (3, size): of Bw, Bg and saturated Rs with pressure
    flux: Singles  # over faces: reservoir m3/day of all phases
    outflow: Singles  # reservoir m3/day, less the inflow that cannot mix
    mixing: Singles  # (2, size): surface m3/day of oil and gas that flow in and mix
    origin: Singles  # the pressure before the latest update
    update: Singles
    search: Singles  # the linear solver's direction
    image: Singles  # and the matrix times it
    # Row tables of the transport.
    pvt: Singles  # Bw, Bg, saturated Rs, 1/µg
    course: Singles  # pressure, first volume, its change through the step, a substep's days
    stream: Singles  # mass in a reservoir m3 of outflow
    phase_mobility: Singles  # water, oil, gas; and the water's surfactant
    phase_content: Singles  # 1/Bw, 1/Bo, 1/Bg, Rs
    # The full build's.
    most_dissolved: Singles = ABSENT  # state: the limit that DRSDT puts on Rs in this step
    capillary: Singles = ABSENT  # (4, size): as a row of `phase_capillary`, when the step starts
    rise: Singles = ABSENT  # (3, size): as a row of `phase_rise`, for a substep of one day
    held: Singles = ABSENT  # (3, faces): the part of each phase's potential that a threshold takes
    phase_capillary: Singles = ABSENT  # rows: see `capillary_state`
    phase_rise: Singles = ABSENT  # rows: what 1 m3/day adds to each mobility in a substep; and Rv
    # The compositional build's. Oil and gas in `mass` then mean nothing but in the wellbores.
    mixtures: Mixtures = ABSENT


def empty_cells(mesh: Mesh, connections: int) -> Cells:
    """Room for one simulation."""
    size, faces = mesh.pore_volume.size, mesh.transmissibility.shape
    rows = "mass", "pvt", "course", "stream", "phase_mobility", "phase_content"
    shapes = (
        dict.fromkeys([*rows, "phase_capillary", "phase_rise"], (size + connections + 1, 4))
        | dict.fromkeys(["mobility", "first_mobility", "weight", "slopes", "rise"], (3, size))
        | {"mixing": (2, size), "content": (4, size), "capillary": (4, size), "flux": faces}
        | {"held": (3, mesh.transmissibility.size if mesh.has_thresholds else 1)}
    )
    absent = Cells._field_defaults if mesh.has_nncs is ABSENT else {"mixtures"}
    fields: dict[str, Any] = {
        name: zeros(*shapes.get(name, (size,))) for name in Cells._fields if name not in absent
    }
    return Cells(**fields)

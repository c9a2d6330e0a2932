"""What one simulation knows about its cells."""

from typing import NamedTuple

from wagopt.runtime.simulate.builtin.numerics.memory import Singles, zeros


class Cells(NamedTuple):
    """Rows past the mesh's own are the wellbore ends of the connections, one each."""

    # The state.
    pressure: Singles
    mass: Singles  # rows: surface volumes of water, oil, gas and surfactant water
    # Fields of the pressure equation.
    mobility: Singles  # (3, size): water, oil, gas
    first_mobility: Singles  # (3, size): as the latest step found them
    weight: Singles  # (3, size): bar per m
    content: Singles  # (3, size): 1/Bo, Rs, 1/Bg
    volume: Singles  # of the fluids that the step starts with, at the new pressure
    deferred: Singles  # the part of the last step's surplus that a shorter step leaves
    water_saturation: Singles  # at the start of the step, without gas only
    slopes: Singles  # (3, size): of Bw, Bg and saturated Rs with pressure
    flux: Singles  # (3, size): reservoir m3/day of all phases, to the next cell along each axis
    outflow: Singles  # reservoir m3/day, less the inflow that cannot mix
    mixing: Singles  # (2, size): surface m3/day of oil and gas that flow in and mix
    origin: Singles  # the pressure before the latest update
    update: Singles
    search: Singles  # the linear solver's direction
    image: Singles  # and the matrix times it
    # Row tables of the transport.
    pvt: Singles  # Bw, Bg, saturated Rs, 1/µg
    course: Singles  # pressure, first volume, its change through the step, unused
    stream: Singles  # mass in a reservoir m3 of outflow
    phase_mobility: Singles  # water, oil, gas; and the water's surfactant
    phase_content: Singles  # 1/Bw, 1/Bo, 1/Bg, Rs


def empty_cells(size: int, connections: int) -> Cells:
    """Room for one simulation."""
    rows = {"mass", "pvt", "course", "stream", "phase_mobility", "phase_content"}
    threes = "mobility", "first_mobility", "weight", "content", "slopes", "flux"
    stacked = dict.fromkeys(threes, 3) | {"mixing": 2}
    return Cells(
        *(
            zeros(size + connections, 4)
            if name in rows
            else zeros(stacked[name], size)
            if name in stacked
            else zeros(size)
            for name in Cells._fields
        )
    )

"""The realizations of a reservoir that is written in the language."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.fluids.file import study_fluid
from wagopt.compiler.geology.ensemble import ensemble_size
from wagopt.compiler.geology.permeability import permeabilities
from wagopt.compiler.plan.reservoir import Grid, Realization, Reservoir
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.connections import peaceman_radius, well_index
from wagopt.compiler.reservoir.field import Field, Gases
from wagopt.compiler.reservoir.grid import build_grid, cell_fractions, grid_shape, taken_arrays
from wagopt.compiler.reservoir.hydrostatic import hydrostatic_state
from wagopt.compiler.reservoir.links import link_cells, sort_out
from wagopt.compiler.wells.completions import complete_wells
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.ensemble import EnsembleBlock
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.study.wells import WellsBlock, WellStatement
from wagopt.dsl.units import Dimension, System, shown

_ROUNDING = 1e-6  # of a saturation that another program wrote


def compile_reservoir(
    block: ReservoirBlock,
    ensemble: EnsembleBlock,
    written: WellsBlock,
    units: System,
    data: DataFiles,
    problems: Problems,
) -> Field:
    """Realizations differ in permeability alone, and share everything else."""
    assert block.top is not None and block.pressure is not None
    errors_before = len(problems.errors)
    fluid = problems.attempt(study_fluid, block, data)
    shape = grid_shape(block, ensemble_size(ensemble))
    grid, porosity, net_to_gross, pore_volume = build_grid(block, shape, data, problems)
    wells = complete_wells(written, grid, problems)
    fields = permeabilities(ensemble, grid, data, problems, taken_arrays(block))
    if fluid is None or len(problems.errors) > errors_before:
        raise problems.failure()
    with np.errstate(all="ignore"):
        initial = hydrostatic_state(fluid, grid.depth, block.top, block.pressure)
    if not (np.isfinite(initial.pressure) & (initial.pressure > 0)).all():
        message = "these fluid tables give no hydrostatic state at this pressure and depth"
        raise StudyError.at(block.place("pressure"), message)
    if block.water_saturation is not None:
        saturation = _water_saturation(block, grid, initial.water_saturation, data, problems)
        initial = replace(initial, water_saturation=saturation)
    realizations = []
    for name, permeability in fields.items():
        faces, connections = sort_out(grid, link_cells(grid, permeability, net_to_gross))
        reservoir = Reservoir(
            grid=grid,
            fluid=fluid,
            initial=initial,
            pore_volume=pore_volume,
            transmissibility=faces,
            permeability=permeability,
            porosity=porosity,
            well_index=tuple(
                _well_index(well, statement, grid, permeability, net_to_gross, units)
                for well, statement in zip(wells, written.wells, strict=True)
            ),
            net_to_gross=None if block.net_to_gross is None else net_to_gross,
            connections=connections,
        )
        realizations.append(Realization(name, reservoir))
    gases = Gases(fluid.gas_density, composition=fluid.composition)
    return Field(units, tuple(realizations), wells, gases, fluid.gas is not None)


def _water_saturation(
    block: ReservoirBlock, grid: Grid, connate: Floats, data: DataFiles, problems: Problems
) -> Floats:
    saturation = cell_fractions(block, "water_saturation", grid.active, data, problems)
    for k, j, i in np.argwhere(grid.active & (saturation < connate - _ROUNDING))[:1]:
        raise StudyError.at(
            block.place("water_saturation"),
            f"the water saturation is {saturation[k, j, i]:g} in cell ({i + 1}, {j + 1}, {k + 1}), "
            f"but the fluid's table begins at {connate[k, j, i]:g}",
        )
    return np.where(grid.active, saturation, connate)


def _well_index(
    well: Well,
    written: WellStatement,
    grid: Grid,
    permeability: Floats,
    net_to_gross: Floats,
    units: System,
) -> Floats:
    """A slanted well's is the root of the sum of squares of its projections on the three axes."""
    lengths = np.tile([0.0, 0, 1], (len(well.cells), 1)) if well.lengths is None else well.lengths
    parts = np.zeros_like(lengths)
    for axis in np.flatnonzero(lengths.any(axis=0)).tolist():
        along = lengths[:, axis] > 0
        cells = well.cells[along]
        widest = 2 * peaceman_radius(grid, permeability, cells, net_to_gross, axis).min()
        if well.diameter >= widest:
            raise StudyError.at(
                written.place("diameter"),
                f"{well.name} is too wide for its cells: Peaceman's well model needs a diameter "
                f"under {shown(widest, Dimension.LENGTH, units)}",
            )
        if well.skin <= (least := np.log(well.diameter / widest)):
            raise StudyError.at(
                written.place("skin"),
                f"the stimulation of {well.name} reaches too far for its cells: Peaceman's well "
                f"model needs a skin above {least:.3g}",
            )
        parts[along, axis] = well_index(
            grid, permeability, cells, well.diameter, well.skin, net_to_gross, axis
        )
    return np.asarray(np.linalg.norm(parts * lengths, axis=1))

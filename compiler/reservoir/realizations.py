"""The realizations of a reservoir that is written in the language."""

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
from wagopt.compiler.reservoir.grid import build_grid, grid_shape
from wagopt.compiler.reservoir.hydrostatic import hydrostatic_state
from wagopt.compiler.reservoir.links import link_cells, sort_out
from wagopt.compiler.wells.completions import complete_wells
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.ensemble import EnsembleBlock
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.study.wells import WellsBlock
from wagopt.dsl.units import Dimension, System, shown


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
    grid, porosity, pore_volume = build_grid(block, shape, data, problems)
    wells = complete_wells(written, grid, problems)
    fields = permeabilities(ensemble, grid, data, problems)
    if fluid is None or len(problems.errors) > errors_before:
        raise problems.failure()
    with np.errstate(all="ignore"):
        initial = hydrostatic_state(fluid, grid.depth, block.top, block.pressure)
    if not (np.isfinite(initial.pressure) & (initial.pressure > 0)).all():
        message = "these fluid tables give no hydrostatic state at this pressure and depth"
        raise StudyError.at(block.place("pressure"), message)
    realizations = []
    for name, permeability in fields.items():
        faces, connections = sort_out(grid, link_cells(grid, permeability, np.ones(shape)))
        reservoir = Reservoir(
            grid=grid,
            fluid=fluid,
            initial=initial,
            pore_volume=pore_volume,
            transmissibility=faces,
            permeability=permeability,
            porosity=porosity,
            well_index=_well_indices(written, wells, grid, permeability, units),
            connections=connections,
        )
        realizations.append(Realization(name, reservoir))
    gases = Gases(fluid.gas_density)
    return Field(units, tuple(realizations), wells, gases, fluid.gas is not None)


def _well_indices(
    block: WellsBlock, wells: tuple[Well, ...], grid: Grid, permeability: Floats, units: System
) -> tuple[Floats, ...]:
    for well, written in zip(wells, block.wells, strict=True):
        widest = 2 * peaceman_radius(grid, permeability, well.cells).min()
        if well.diameter >= widest:
            raise StudyError.at(
                written.place("diameter"),
                f"{well.name} is too wide for its cells: Peaceman's well model needs a diameter "
                f"under {shown(widest, Dimension.LENGTH, units)}",
            )
    return tuple(well_index(grid, permeability, well.cells, well.diameter) for well in wells)

"""Each realization's permeability along x, y and z."""

from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.properties import read_properties
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.geology.channels import channel_cells
from wagopt.compiler.geology.ensemble import ensemble_size, named_members
from wagopt.compiler.geology.gaussian import GaussianField
from wagopt.compiler.geology.map import Map, usual_cell
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.ensemble import Channels, EnsembleBlock, Files, Gaussian

GENERATED_KV_KH = 0.1
_TEXTURE = 0.45  # standard deviation of ln k within sand, and within the background
_TEXTURE_RANGE = 0.5  # as a share of the map's longer side
_HIGHEST = 1e9  # mD; above this it is a marker for a missing value, and overflows the sums


def permeabilities(
    ensemble: EnsembleBlock,
    grid: Grid,
    data: DataFiles,
    problems: Problems,
    taken: Collection[tuple[Path, str]] = (),
) -> dict[str, Floats]:
    """By realization's name, with the shape (3, nz, ny, nx); 0 in inactive cells."""
    fields: dict[str, Floats] = {}
    if isinstance(ensemble.permeability, Files):
        for name, path in named_members(ensemble).items():
            with problems.collecting():
                fields[name] = _read(path, ensemble, grid, data, problems, taken)
    else:
        vertical = GENERATED_KV_KH if ensemble.kv_kh is None else ensemble.kv_kh
        for index, layer in enumerate(_generate(ensemble, grid)):
            horizontal = np.broadcast_to(layer, grid.active.shape)
            fields[f"realization-{index + 1}"] = np.multiply.outer([1, 1, vertical], horizontal)
    for field in fields.values():
        field *= grid.active * np.reshape(ensemble.layer_factors or 1.0, (-1, 1, 1))
    return fields


def _generate(ensemble: EnsembleBlock, grid: Grid) -> Iterator[Floats]:
    """One map for each realization. Each has its own stream, whatever the ensemble's size."""
    model = ensemble.permeability
    _, ny, nx = grid.active.shape
    area = Map(nx, ny, *usual_cell(grid))
    members = range(ensemble_size(ensemble))
    if isinstance(model, Gaussian):
        field = GaussianField(area, (model.range[0], model.range[-1]), model.azimuth)
        for member in members:
            random = np.random.default_rng([model.seed, member])
            yield np.exp(model.mean_lnk + model.std_lnk * field.draw(random))
    elif isinstance(model, Channels):
        reach = _TEXTURE_RANGE * max(nx * area.dx, ny * area.dy)
        texture = GaussianField(area, (reach, reach))
        for member in members:
            random = np.random.default_rng([model.seed, member])
            sand = channel_cells(area, model.count, model.width, model.azimuth, random)
            typical = np.where(sand, model.sand, model.background)
            yield typical * np.exp(_TEXTURE * texture.draw(random))
    else:
        yield np.full((ny, nx), model, dtype=np.float64)


def _read(
    path: Path,
    ensemble: EnsembleBlock,
    grid: Grid,
    data: DataFiles,
    problems: Problems,
    taken: Collection[tuple[Path, str]],
) -> Floats:
    scanner = Scanner(path, data.read(path, ensemble.place("permeability")))
    wanted = ("PERMX", "PERMY", "PERMZ") if ensemble.kv_kh is None else ("PERMX", "PERMY")
    found = read_properties(
        scanner, wanted, grid.active.shape, problems, grid.corners is not None, taken=taken
    )
    inactive = ~grid.active.ravel()
    for name, numbers in found.items():
        numbers.require(inactive | (numbers.values >= 0), f"{name} must not be negative")
        numbers.require(
            inactive | (numbers.values <= _HIGHEST), f"{name} must be a usable number of mD"
        )
    kx = found["PERMX"].values
    if ensemble.kv_kh is not None:
        kz = ensemble.kv_kh * kx
    elif "PERMZ" in found:
        kz = found["PERMZ"].values
    elif grid.active.shape[0] == 1:
        kz = np.zeros_like(kx)
    else:
        raise StudyError.at(
            ensemble.place("permeability"),
            f"`{path.name}` has no PERMZ, and the study has no `kv_kh`",
            "add `kv_kh = 0.1`, or your own ratio, to the `ensemble` block",
        )
    ky = found.get("PERMY", found["PERMX"]).values
    return np.where(inactive, 0.0, [kx, ky, kz]).reshape(3, *grid.active.shape)

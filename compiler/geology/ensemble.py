"""How many realizations a study has, their weights, and the names of those from files."""

from dataclasses import replace
from pathlib import Path

from wagopt.compiler import limits
from wagopt.compiler.plan.reservoir import Realization
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.ensemble import Channels, EnsembleBlock, Files, Gaussian


def ensemble_size(ensemble: EnsembleBlock) -> int:
    """Held-out realizations included."""
    paths = _paths(ensemble)
    size = ensemble.realizations or len(paths) or 1
    source = "includes" if ensemble.includes else "permeability"
    place = ensemble.place("realizations" if ensemble.realizations else source)
    if paths and size > len(paths):
        message = f"{size} realizations are asked for, but the pattern matches {len(paths)}"
        raise StudyError.at(place, message)
    if size > limits.REALIZATIONS:
        raise StudyError.at(
            place, f"{size:,} realizations are over the limit of {limits.REALIZATIONS:,}"
        )
    if size > 1 and not paths and not isinstance(ensemble.permeability, Channels | Gaussian):
        raise StudyError.at(
            place,
            f"all {size} realizations would be the same",
            "let them differ by `channels`, `gaussian` or `files`, or with a deck by `includes`",
        )
    return size


def named_members(ensemble: EnsembleBlock) -> dict[str, Path]:
    """The files or folders in use, each named by the part of its path that sets it apart."""
    paths = _paths(ensemble)
    parts = [path.parts for path in paths]
    differing = [len(set(column)) > 1 for column in zip(*parts, strict=True)]
    names = [
        "/".join(part for part, differs in zip(own, differing, strict=True) if differs) or own[-1]
        for own in parts
    ]
    return dict(list(zip(names, paths, strict=True))[: ensemble_size(ensemble)])


def weighted(
    realizations: tuple[Realization, ...], ensemble: EnsembleBlock
) -> tuple[Realization, ...]:
    if ensemble.weights is None:
        return realizations
    if len(ensemble.weights) != len(realizations):
        raise StudyError.at(
            ensemble.place("weights"),
            f"`weights` needs one value for each realization, which is {len(realizations)}, "
            f"but has {len(ensemble.weights)}",
            "held-out realizations count too" if ensemble.held_out else None,
        )
    pairs = zip(realizations, ensemble.weights, strict=True)
    return tuple(replace(realization, weight=weight) for realization, weight in pairs)


def _paths(ensemble: EnsembleBlock) -> tuple[Path, ...]:
    if ensemble.includes is not None:
        return ensemble.includes.paths
    return ensemble.permeability.paths if isinstance(ensemble.permeability, Files) else ()

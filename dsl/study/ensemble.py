"""The `ensemble` block."""

from pathlib import Path
from typing import Annotated

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting

_AZIMUTH = "clockwise from the y axis: 0 deg is along y, 90 deg along x."
_SEED = "The same seed gives the same realizations."


class Channels(Node):
    """Winding sand channels in a tighter background, placed anew in each realization."""

    count: Annotated[int, k.Whole(at_most=1000)] = setting("Channels in each realization.", 3)
    width: Annotated[float | None, k.LENGTH] = setting(
        "A channel's width.", None, "in proportion to the field"
    )
    sand: Annotated[float, k.PERMEABILITY] = setting("Typical permeability of a channel.", 600.0)
    background: Annotated[float, k.PERMEABILITY] = setting("Typical permeability elsewhere.", 45.0)
    azimuth: Annotated[float, k.ANGLE] = setting(f"The channels' direction, {_AZIMUTH}", 90.0)
    seed: Annotated[int, k.SEED] = setting(_SEED, 1)


class Gaussian(Node):
    """Log-normal permeability with a spatial correlation."""

    mean_lnk: Annotated[float, k.Amount(at_least=-10, at_most=15)] = setting(
        "Mean of the natural logarithm of permeability in mD."
    )
    std_lnk: Annotated[float, k.Amount(at_least=0, at_most=10)] = setting(
        "Standard deviation of that logarithm."
    )
    range: Annotated[tuple[float, ...], k.Extent(k.LENGTH, (1, 2), "1700 x 500 ft")] = setting(
        "Correlation length: one, or along and across `azimuth`."
    )
    azimuth: Annotated[float, k.ANGLE] = setting(f"Direction of the first range, {_AZIMUTH}", 0.0)
    seed: Annotated[int, k.SEED] = setting(_SEED, 1)


class Files(Node):
    """One Eclipse-style file for each realization, with PERMX and perhaps PERMY and PERMZ."""

    paths: Annotated[tuple[Path, ...], k.Glob()] = setting("A glob. `r-2` comes before `r-10`.")


class Folders(Node):
    """One folder for each realization, whose files stand in for the deck's includes."""

    paths: Annotated[tuple[Path, ...], k.Glob(folders=True)] = setting(
        "A glob. `r-2` comes before `r-10`."
    )


class EnsembleBlock(Node):
    """The realizations over which a study is optimized."""

    realizations: Annotated[int | None, k.Whole()] = setting(
        "How many, held-out ones included. With files or folders: the first so many.",
        None,
        "all files or folders, else 1",
    )
    held_out: Annotated[int, k.Whole(at_least=0)] = setting(
        "The last so many realizations take no part in the optimization, and test its result.", 0
    )
    weights: Annotated[tuple[float, ...] | None, k.ListOf(k.Amount(above=0, relative=True))] = (
        setting(
            "How likely each realization is, held-out ones included: `[2, 1, 1]` or "
            "`[50%, 25%, 25%]`. Only their ratios count.",
            None,
            "all equally likely",
        )
    )
    scenario_weights: Annotated[
        tuple[float, ...] | None, k.ListOf(k.Amount(above=0, relative=True))
    ] = setting(
        "How likely each price scenario is, against the others, in the order of `economics`.",
        None,
        "all alike",
    )
    permeability: Annotated[
        float | Channels | Gaussian | Files | None,
        k.OneOf(
            k.PERMEABILITY,
            k.Call("channels", Channels),
            k.Call("gaussian", Gaussian),
            k.Call("files", Files, 1),
        ),
    ] = setting(
        "Horizontal permeability: uniform, generated, or from files.",
        None,
        "required without a deck",
    )
    layer_factors: Annotated[tuple[float, ...] | None, k.ListOf(k.POSITIVE)] = setting(
        "A multiplier of permeability for each layer, from the top down.", None, "1 in every layer"
    )
    kv_kh: Annotated[float | None, k.Amount(at_least=0)] = setting(
        "Vertical permeability as a multiple of PERMX.", None, "PERMZ with files, else 0.1"
    )
    includes: Annotated[Folders | None, k.OneOf(k.Call("folders", Folders, 1), k.Off())] = setting(
        "With a deck: the files that differ between realizations.", None, "the deck as it is"
    )

"""Text to Study: grammar, units, models and diagnostics. No numerics."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

# The parser and the models load on first use, so that `units` and `diagnostics` stay light.
if TYPE_CHECKING:
    from wagopt.dsl.study import Study
    from wagopt.dsl.units import System


def read_study(
    path: str | Path,
    *,
    overrides: Mapping[str, str] | None = None,
    variant: str | None = None,
    texts: Mapping[Path, str] | None = None,
) -> Study:
    """Read a `.wag` file, with `--set` values and a variant. A StudyError has all its errors.

    `texts`, by absolute path, stand in for those files.
    """
    from wagopt.dsl.reading.sources import Sources
    from wagopt.dsl.reading.study import StudyReader

    return StudyReader(Sources.read(Path(path), texts), overrides, variant).study()


def setting_values(study: Study, units: System | None = None) -> dict[str, str]:
    """Values by `block.setting`, defaults included. `units` are a deck's, to show defaults in."""
    from wagopt.dsl.writing.settings import list_settings

    return list_settings(study, units or study.units or "metric")


def standalone_text(
    path: str | Path,
    *,
    overrides: Mapping[str, str] | None = None,
    variant: str | None = None,
) -> str:
    """The study as one file without includes, variants or sweep, and with absolute paths."""
    from wagopt.dsl.reading.sources import Sources
    from wagopt.dsl.reading.study import StudyReader
    from wagopt.dsl.writing.standalone import flatten

    return flatten(StudyReader(Sources.read(Path(path)), overrides, variant))

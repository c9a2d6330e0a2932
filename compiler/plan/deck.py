"""A user's own deck, as Flow needs it."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, eq=False)
class Deck:
    """The deck, and each realization's stand-ins for its include files."""

    path: Path

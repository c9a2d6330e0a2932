"""`file(...)`, which several blocks take."""

from pathlib import Path
from typing import Annotated

from wagopt.dsl.study.kinds import FilePath
from wagopt.dsl.study.node import Node, setting


class File(Node):
    """Values from an Eclipse-style file."""

    path: Annotated[Path, FilePath()] = setting("The file, relative to the one that names it.")

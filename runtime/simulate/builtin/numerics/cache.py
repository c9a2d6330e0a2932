"""Where compiled code is kept: the user's cache folder, under a hash of the simulator's sources.

Numba would watch only the file of the function that Python calls, and write beside it. The hash
keeps a change in any source from running stale code, and the folder serves a read-only install.
"""

import hashlib
import inspect
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import config
from numba.core.caching import CacheImpl, UserWideCacheLocator
from numba.misc.appdirs import user_cache_dir

_SOURCES = Path(__file__).resolve().parents[1]


@cache
def cache_folder() -> Path | None:
    """None if nowhere can be written: every process then compiles for itself."""
    sources = b"".join(map(Path.read_bytes, sorted(_SOURCES.rglob("*.py"))))
    name = hashlib.sha256(sources).hexdigest()[:12]
    for parent in config.CACHE_DIR, user_cache_dir("wagopt", False), _SOURCES / "__pycache__":
        if parent and _is_writable(folder := Path(parent, name)):
            return folder
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class _Locator(UserWideCacheLocator):  # type: ignore[misc]
    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return "in the folder's name"

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator | None":
        ours = Path(inspect.getfile(function)).resolve().is_relative_to(_SOURCES)
        return cls(function, file) if ours else None


CacheImpl._locator_classes.insert(0, _Locator)

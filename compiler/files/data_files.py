"""Reads data files, and remembers what they held."""

from hashlib import sha256
from pathlib import Path

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Place
from wagopt.dsl.files.text import read_text


class DataFiles:
    """The SHA-256 of each file, in the order of reading. Encoding and line ends do not count."""

    def __init__(self) -> None:
        self.digests: dict[Path, str] = {}

    def read(self, path: Path, named_at: Place | None, max_bytes: int = limits.DATA_BYTES) -> str:
        text = read_text(path, named_at, max_bytes=max_bytes)
        self.record(path, text.encode())
        return text

    def record(self, path: Path, content: bytes) -> None:
        self.digests[path] = sha256(content).hexdigest()

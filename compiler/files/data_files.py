"""Reads data files, and remembers what they held."""

from hashlib import sha256
from pathlib import Path

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.files.text import read_text


class DataFiles:
    """The SHA-256 of each file, in the order of reading. Encoding and line ends do not count."""

    def __init__(self) -> None:
        self.digests: dict[Path, str] = {}

    def read(self, path: Path, named_at: Place | None, max_bytes: int = limits.DATA_BYTES) -> str:
        text = read_text(path, named_at, max_bytes=max_bytes)
        self.record(path, text.encode())
        return text

    def read_bytes(self, path: Path, named_at: Place) -> bytes:
        try:
            if not path.is_file() or path.stat().st_size > limits.DATA_BYTES:
                message = f"`{path}` must be a file of at most {limits.DATA_BYTES:,} bytes"
                raise StudyError.at(named_at, message)
            content = path.read_bytes()
        except OSError as error:
            raise StudyError.at(named_at, f"cannot read `{path}`: {error.strerror}") from None
        self.record(path, content)
        return content

    def record(self, path: Path, content: bytes) -> None:
        self.digests[path] = sha256(content).hexdigest()

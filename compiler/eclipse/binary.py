"""Eclipse's unformatted files, such as EGRID: named arrays in big-endian Fortran records."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wagopt.dsl.diagnostics import Place, StudyError

_TYPES = {b"INTE": ">i4", b"LOGI": ">i4", b"REAL": ">f4", b"DOUB": ">f8", b"CHAR": "S8"}


def binary_arrays(content: bytes, named_at: Place) -> list[tuple[str, NDArray[Any]]]:
    """Each array with its name, in the file's order."""
    records, arrays = _records(content), []
    try:
        for header in records:
            name, kind = header[:8].decode("ascii").strip(), header[12:]
            count = int.from_bytes(header[8:12])
            dtype = np.dtype(_TYPES.get(kind) or ("S1" if kind == b"MESS" else f"S{int(kind[1:])}"))
            data = bytearray()
            while len(data) < count * dtype.itemsize:
                data += next(records)
            arrays.append((name, np.frombuffer(data, dtype, count)))
    except (ValueError, TypeError, StopIteration):
        raise StudyError.at(
            named_at, "this is not an unformatted Eclipse file, or it is cut short"
        ) from None
    return arrays


def _records(content: bytes) -> Iterator[bytes]:
    at = 0
    while at < len(content):
        marker = content[at : at + 4]
        end = at + 4 + int.from_bytes(marker)
        if content[end : end + 4] != marker:
            raise ValueError
        yield content[at + 4 : end]
        at = end + 4

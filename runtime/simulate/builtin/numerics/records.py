"""Arrays of records, whose fields a class declares.

Numba copies a named tuple of arrays wherever it is used, and the time to compile grows with its
size. A record is passed as one pointer.
"""

from functools import cache
from typing import Any, get_args, get_type_hints

import numpy as np

_TYPES = {float: np.float64, int: np.int64, bool: np.bool_}


def records(kind: type, *shape: int) -> Any:
    """Fields have their class's defaults, or else 0.

    A field is a float, an int or a bool, unless it is `Annotated` with a dtype and a shape.
    """
    rows = np.zeros(shape, _dtype(kind))
    for name in kind.__annotations__.keys() & vars(kind).keys():
        rows[name] = getattr(kind, name)
    return rows


@cache
def _dtype(kind: type) -> np.dtype[np.void]:
    hints = get_type_hints(kind, include_extras=True)
    fields = [(name, *(get_args(hint)[1:] or [_TYPES[hint]])) for name, hint in hints.items()]
    return np.dtype(fields, align=True)

"""Packages that are installed only on request."""

from importlib.util import find_spec

from wagopt.runtime.errors import UsageError


def require_extra(extra: str, module: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise UsageError(
            f'{purpose} needs {module}; in wagopt\'s source folder, run: pip install ".[{extra}]"'
        )

"""Why a claim fails on the reduced budgets. The page shows a cause only while its claim fails."""

from collections.abc import Callable

from benchmarks.dissertation.measured import Measured

CAUSES: dict[int, tuple[set[str], Callable[[Measured], str]]] = {}

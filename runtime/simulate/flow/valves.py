"""A well's valves as multipliers of its connection factors."""

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.deck import Bore
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.flow.syntax import number

# A shut valve leaves this much. Shutting the connection instead would later have us open one
# that the deck or Flow has shut.
_SHUT = 1e-9


class Valves:
    """WPIMULT compounds, so each factor is the new opening over the last.

    Restating COMPDAT instead would undo whatever else the deck has done to the connection.
    """

    def __init__(self, well: Well, bore: Bore) -> None:
        self._bore = bore
        zones = dict(zip(map(tuple, well.cells.tolist()), well.valve.tolist(), strict=True))
        self._zones = {cell: zones[cell] for cell in bore.cells if zones[cell] >= 0}
        self._openings = dict.fromkeys(self._zones, 1.0)

    def __bool__(self) -> bool:
        return bool(self._zones)

    @property
    def all_shut(self) -> bool:
        return 0 < sum(o == _SHUT for o in self._openings.values()) == len(self._bore.cells)

    def set(self, settings: Floats | None) -> list[str]:
        """Records of WPIMULT. Without `settings`, they open every valve fully."""
        rows = []
        for cell, zone in self._zones.items():
            opening = 1.0 if settings is None else max(float(settings[zone]), _SHUT)
            if opening != self._openings[cell]:
                where = " ".join(str(index + 1) for index in cell)
                rows.append(f"'{self._bore.name}' {number(opening / self._openings[cell])} {where}")
                self._openings[cell] = opening
        return rows

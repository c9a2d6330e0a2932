"""The summary vectors that stand for each stream."""

from dataclasses import dataclass

from wagopt.compiler.plan.deck import Case

# For each of STREAMS: its letters in a vector's name, and those of the same fluid going backwards.
_STREAMS = (("OPT", "OIT"), ("WPT", "WIT"), ("GPT", "GIT"), ("WIT", "WPT"), ("GIT", "GPT"))


@dataclass(frozen=True)
class Vectors:
    """Names without their first letter, which is F, W or C. Solvent counts as gas."""

    forward: tuple[tuple[str, ...], ...]  # per stream
    backward: tuple[tuple[str, ...], ...]

    @staticmethod
    def of(case: Case) -> "Vectors":
        solvent = any(passage.keyword == "SOLVENT" for passage in case.model)

        def names(name: str) -> tuple[str, ...]:
            return (name, f"N{name[1:]}") if solvent and name[0] == "G" else (name,)

        return Vectors(
            tuple(names(forward) for forward, _ in _STREAMS),
            tuple(names(backward) for _, backward in _STREAMS),
        )

    def of_field(self) -> list[str]:
        return ["FOIP", *self._all("F")]

    def of_wells(self) -> list[str]:
        return ["WBHP", *self._all("W")]

    def of_connections(self) -> list[str]:
        return [f"C{name}" for names in self.forward for name in names]

    def _all(self, level: str) -> list[str]:
        return sorted({level + name for names in self.forward + self.backward for name in names})

"""The summary vectors that stand for each stream."""

from dataclasses import dataclass

from wagopt.compiler.plan.deck import Case

# Names lack their first letter, which is F, W or C. For each of STREAMS:
FORWARD = ("OPT", "WPT", "GPT", "WIT", "GIT")
BACKWARD = ("OIT", "WIT", "GIT", "WPT", "GPT")  # the same fluid going the other way
SOLVENT = ("NIT", "NPT")


@dataclass(frozen=True)
class Vectors:
    """Flow counts solvent in the gas of the field and of a well, but not of a connection."""

    has_solvent: bool

    @staticmethod
    def of(case: Case) -> "Vectors":
        return Vectors(any(passage.keyword == "SOLVENT" for passage in case.model))

    def of_field(self) -> list[str]:
        names = {*FORWARD, *BACKWARD, *(SOLVENT if self.has_solvent else ())}
        return ["FOIP", "FPR", *(f"F{name}" for name in sorted(names))]

    def of_wells(self) -> list[str]:
        return ["WBHP", *(f"W{name}" for name in sorted({*FORWARD, *BACKWARD}))]

    def of_connections(self) -> list[str]:
        return [vector for name in FORWARD for vector in self.of_connection(name)]

    def of_connection(self, name: str) -> list[str]:
        """Those that add up to one stream."""
        return [f"C{name}", *([f"CN{name[1:]}"] if self.has_solvent and name[0] == "G" else [])]

"""What a study declares: its parameters, wells and variants."""

from dataclasses import dataclass, field

from wagopt.dsl.reading.sources import Sources
from wagopt.dsl.syntax.tree import Statement


@dataclass
class Names:
    """Declarations by name in lower case. Each statement's second word is the name."""

    parameters: dict[str, Statement] = field(default_factory=dict)
    wells: dict[str, Statement] = field(default_factory=dict)
    variants: dict[str, Statement] = field(default_factory=dict)

    @classmethod
    def of(cls, sources: Sources) -> "Names":
        names = cls()
        tables = {
            "let": names.parameters,
            "well": names.wells,
            "pair": names.wells,
            "variant": names.variants,
        }
        # The last one read wins: so variants come first, and includes before their includer.
        ranked = sorted(
            sources.statements, key=lambda s: (s.form != "variant", -len(s.head.place.via))
        )
        for statement in (inner for outer in ranked for inner in outer.walk()):
            if statement.form in tables:
                tables[statement.form][statement.words[1].key] = statement
        return names

    def find(self, key: str, among_wells: bool) -> Statement | None:
        """A name's declaration. A well and a parameter may share a name."""
        well, parameter = self.wells.get(key), self.parameters.get(key)
        return (well or parameter if among_wells else parameter or well) or self.variants.get(key)

"""The top level of a study: its title, parameters, blocks and variants, in overriding order."""

from dataclasses import dataclass, field

from wagopt.dsl.diagnostics import Diagnostic, did_you_mean, listing
from wagopt.dsl.reading.settings import misplaced, twice
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.study.sweep import VARIANT
from wagopt.dsl.syntax.tree import Statement


@dataclass
class Layer:
    """The study itself, or one variant."""

    lets: list[Statement] = field(default_factory=list)
    blocks: list[Statement] = field(default_factory=list)

    def under(self, other: "Layer") -> "Layer":
        return Layer(self.lets + other.lets, self.blocks + other.blocks)

    def named(self, block: str) -> list[Statement]:
        return [statement for statement in self.blocks if statement.head.key == block]


@dataclass
class StudyLayers:
    """A study's top-level statements, sorted by what they are."""

    errors: list[Diagnostic] = field(default_factory=list)
    title: Statement | None = None
    base: Layer = field(default_factory=Layer)
    variants: dict[str, Layer] = field(default_factory=dict)

    @classmethod
    def of(cls, statements: list[Statement]) -> "StudyLayers":
        layers = cls()
        layers._check_repeats(statements)
        for statement in statements:
            if statement.form == "variant":
                layers._add_variant(statement)
            elif statement.form != "study":
                layers._add(layers.base, statement, None)
        # A file's `study` line and parameters beat those of a file that it includes, wherever the
        # `include` stands; the `study` line usually comes before it.
        layers.base.lets.sort(key=_outermost_last)
        titles = sorted((s for s in statements if s.form == "study"), key=_outermost_last)
        layers.title = titles[-1] if titles else None
        return layers

    def _add_variant(self, variant: Statement) -> None:
        name = variant.words[1]
        spelling = next((known for known in self.variants if known.lower() == name.key), name.text)
        layer = self.variants.setdefault(spelling, Layer())
        self._check_repeats(list(variant.children))
        for statement in variant.children:
            self._add(layer, statement, "a variant")

    def _add(self, layer: Layer, statement: Statement, where: str | None) -> None:
        head = statement.head
        if head.key == "let" and len(statement.words) > 1 and statement.form in ("let", "broken"):
            if statement.words[1].key == VARIANT:
                message = f"no parameter can be called `{VARIANT}`"
                self.errors.append(Diagnostic(statement.words[1].place, message))
            layer.lets.append(statement)
        elif statement.form != "block":
            self.errors += misplaced(statement, where)
        elif head.key in BLOCKS:
            layer.blocks.append(statement)
        else:
            hint = did_you_mean(head.key, BLOCKS) or f"the blocks are {listing(BLOCKS, 'and')}"
            self.errors.append(Diagnostic(head.place, f"there is no block `{head.text}`", hint))

    def _check_repeats(self, statements: list[Statement]) -> None:
        seen: dict[tuple[object, str], Statement] = {}
        for statement in statements:
            if statement.form in ("let", "study"):
                name = statement.words[1]
                what = (
                    f"`{name.key}` is declared" if statement.form == "let" else "`study` is written"
                )
                first = seen.setdefault((name.home, what), statement).words[1]
                if first.start != name.start:  # else its file was included again
                    self.errors.append(twice(what, name, first))


def _outermost_last(statement: Statement) -> int:
    return -len(statement.head.place.via)

"""The top level of a study: its title, parameters, blocks and variants, in overriding order."""

from dataclasses import dataclass, field

from wagopt.dsl.diagnostics import Diagnostic, did_you_mean, listing
from wagopt.dsl.reading.settings import misplaced, twice
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.study.sweep import VARIANT
from wagopt.dsl.syntax.tree import Statement


@dataclass
class Scope:
    """The study itself, or one variant."""

    lets: list[Statement] = field(default_factory=list)
    blocks: list[Statement] = field(default_factory=list)

    def under(self, other: "Scope") -> "Scope":
        return Scope(self.lets + other.lets, self.blocks + other.blocks)

    def named(self, block: str) -> list[Statement]:
        return [statement for statement in self.blocks if statement.head.key == block]


@dataclass
class TopLevel:
    """A study's top-level statements, sorted by what they are."""

    errors: list[Diagnostic] = field(default_factory=list)
    title: Statement | None = None
    base: Scope = field(default_factory=Scope)
    variants: dict[str, Scope] = field(default_factory=dict)

    @classmethod
    def of(cls, statements: list[Statement]) -> "TopLevel":
        top_level = cls()
        top_level._check_repeats(statements)
        for statement in statements:
            if statement.form == "variant":
                top_level._add_variant(statement)
            elif statement.form != "study":
                top_level._add(top_level.base, statement, None)
        # A file's `study` line and parameters beat those of a file that it includes, wherever the
        # `include` stands; the `study` line usually comes before it.
        top_level.base.lets.sort(key=_outermost_last)
        titles = sorted((s for s in statements if s.form == "study"), key=_outermost_last)
        top_level.title = titles[-1] if titles else None
        return top_level

    def _add_variant(self, variant: Statement) -> None:
        name = variant.words[1]
        spelling = next((known for known in self.variants if known.lower() == name.key), name.text)
        scope = self.variants.setdefault(spelling, Scope())
        self._check_repeats(list(variant.children))
        for statement in variant.children:
            self._add(scope, statement, "a variant")

    def _add(self, scope: Scope, statement: Statement, where: str | None) -> None:
        head = statement.head
        if head.key == "let" and len(statement.words) > 1 and statement.form in ("let", "broken"):
            if statement.words[1].key == VARIANT:
                message = f"no parameter can be called `{VARIANT}`"
                self.errors.append(Diagnostic(statement.words[1].place, message))
            scope.lets.append(statement)
        elif statement.form != "block":
            self.errors += misplaced(statement, where)
        elif head.key in BLOCKS:
            scope.blocks.append(statement)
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
                first = seen.setdefault((name.file, what), statement).words[1]
                if first.start != name.start:  # else its file was included again
                    self.errors.append(twice(what, name, first))


def _outermost_last(statement: Statement) -> int:
    return -len(statement.head.place.via)

"""Keywords as text for Flow, each with the line that it came from."""

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.files.spans import Document
from wagopt.compiler.plan.deck import Passage


class Passages:
    """Counts lines on from the last keyword, since a grid file may have millions."""

    def __init__(self) -> None:
        self._reached: dict[Document, tuple[int, int]] = {}  # an offset and its line
        self._sources: dict[Keyword, tuple[str, int]] = {}

    def of(self, keyword: Keyword, instead: Passage | None = None) -> Passage:
        return (instead or keyword.passage)._replace(source=self._source(keyword))

    def as_written(self, keyword: Keyword) -> Passage:
        """In SUMMARY a well's name may stand alone on its line, and must keep its case."""
        return Passage(keyword.name, keyword.as_written, self._source(keyword))

    def _source(self, keyword: Keyword) -> tuple[str, int]:
        if keyword not in self._sources:
            document, offset = keyword.item.document, keyword.item.offset
            reached, line = self._reached.get(document, (0, 1))
            if reached > offset:
                reached, line = 0, 1
            line += document.text.count("\n", reached, offset)
            self._reached[document] = offset, line
            self._sources[keyword] = str(document.path), line
        return self._sources[keyword]

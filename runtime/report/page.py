"""One self-contained HTML page of headlines, pictures and tables. All text is escaped."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True)
class TextTable:
    """Text in rows; a terminal can show it too."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    folded_under: str = ""  # the page shows it only when this line is clicked


@dataclass(frozen=True)
class Headline:
    """One figure of the answer."""

    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Section:
    """A heading, and whichever of its parts are known."""

    title: str
    note: str = ""
    picture: bytes = b""  # PNG
    table: TextTable | None = None


@dataclass(frozen=True)
class Page:
    """The answer first, then the evidence."""

    title: str
    subtitle: str
    headlines: Sequence[Headline]
    sections: Sequence[Section]
    warnings: Sequence[str] = ()

    def html(self) -> bytes:
        import jinja2

        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
        )
        environment.filters["base64"] = lambda data: b64encode(data).decode()
        template = files("wagopt.runtime.report").joinpath("page.html").read_text("utf-8")
        # MLflow's viewer ignores the declared encoding, so the page is plain ASCII.
        text = environment.from_string(template).render(page=self)
        return text.encode("ascii", "xmlcharrefreplace")

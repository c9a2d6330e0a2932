"""The Language Server Protocol, on pygls."""

import asyncio
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.encoding import tidy
from wagopt.dsl.files.paths import absolute, locate
from wagopt.dsl.reading.sources import Sources
from wagopt.dsl.syntax.formatter import format_text
from wagopt.dsl.syntax.tree import Value
from wagopt.lsp.completion import offers
from wagopt.lsp.context import context_at, word_at
from wagopt.lsp.findings import Findings, check_data, check_text, place_within
from wagopt.lsp.hover import declaration, explain
from wagopt.lsp.names import Names

_PAUSE = 0.2  # seconds without a keystroke before the compiler starts
_PATIENCE = 2.0  # seconds to wait for it before showing what the language alone found


class Server(LanguageServer):
    """Checks every open study whenever one changes, since one may include another."""

    def __init__(self) -> None:
        super().__init__("wag", "1", text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
        self.wells: dict[str, tuple[str, ...]] = {}  # as last compiled; a deck's come only so
        self._checks: dict[str, asyncio.Task[None]] = {}
        self._compiling: asyncio.Future[Findings] | None = None

    def path(self, uri: str) -> Path:
        return absolute(Path(self.workspace.get_text_document(uri).path))

    def text(self, uri: str) -> str:
        return tidy(self.workspace.get_text_document(uri).source)

    def unsaved(self) -> dict[Path, str]:
        return {self.path(uri): self.text(uri) for uri in self.workspace.text_documents}

    def names(self, uri: str) -> Names:
        return Names.of(Sources.read(self.path(uri), self.unsaved()))

    def offset(self, uri: str, position: lsp.Position) -> int:
        lines = self.text(uri).split("\n")
        if position.line >= len(lines):
            return len(self.text(uri))
        line, count = lines[position.line], self.workspace.position_codec.client_num_units
        column = next((n for n in range(len(line)) if count(line[:n]) >= position.character), None)
        return sum(len(before) + 1 for before in lines[: position.line]) + len(line[:column])

    def range_of(self, place: Place) -> lsp.Range:
        def position(column: int) -> lsp.Position:
            before = (place.source or "")[:column].ljust(column)
            return lsp.Position(
                place.line - 1, self.workspace.position_codec.client_num_units(before)
            )

        return lsp.Range(position(place.column - 1), position(place.column - 1 + place.length))

    def location(self, place: Place) -> lsp.Location:
        return lsp.Location(absolute(place.file).as_uri(), self.range_of(place))

    def check_all(self) -> None:
        for check in self._checks.values():
            check.cancel()
        open_files = self.workspace.text_documents
        self._checks = {uri: asyncio.ensure_future(self._check(uri)) for uri in open_files}

    async def _check(self, uri: str) -> None:
        findings = check_text(self.path(uri), self.unsaved())
        if findings.study:
            await asyncio.sleep(_PAUSE)
            # A compilation cannot be stopped, so let one end before the next begins.
            while self._compiling and not self._compiling.done():
                await asyncio.wait([self._compiling])
            loop = asyncio.get_running_loop()
            self._compiling = compiling = loop.run_in_executor(None, check_data, findings.study)
            await asyncio.wait([compiling], timeout=_PATIENCE)
            if not compiling.done():
                self._publish(uri, findings)
            findings = await asyncio.shield(compiling)
            self.wells[uri] = findings.wells or self.wells.get(uri, ())
        self._publish(uri, findings)

    def _publish(self, uri: str, findings: Findings) -> None:
        diagnostics = [self._diagnostic(uri, found) for found in findings.diagnostics]
        version = self.workspace.get_text_document(uri).version
        self.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics, version=version)
        )

    def _diagnostic(self, uri: str, found: Diagnostic) -> lsp.Diagnostic:
        place = place_within(self.path(uri), self.text(uri), found.place)
        message = found.message + (f"\nhelp: {found.help}" if found.help else "")
        related = None
        if place != found.place:
            message = f"{found.place.file.name}:{found.place.line}: {message}"
            related = [lsp.DiagnosticRelatedInformation(self.location(found.place), found.message)]
        return lsp.Diagnostic(
            self.range_of(place),
            message,
            lsp.DiagnosticSeverity[found.severity.capitalize()],
            source="wag",
            related_information=related,
        )


server = Server()


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
def opened(_: lsp.DidOpenTextDocumentParams) -> None:
    server.check_all()


@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def changed(_: lsp.DidChangeTextDocumentParams) -> None:
    server.check_all()


@server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
def saved(_: lsp.DidSaveTextDocumentParams) -> None:
    server.check_all()  # a data file may have changed meanwhile


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: lsp.DidCloseTextDocumentParams) -> None:
    server.check_all()
    cleared = lsp.PublishDiagnosticsParams(uri=params.text_document.uri, diagnostics=[])
    server.text_document_publish_diagnostics(cleared)


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=["$", "/"]))
def complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    uri, end = params.text_document.uri, params.position
    text, offset = server.text(uri), server.offset(uri, end)
    # A unit such as `$/STB` is one word, also while it stops at its slash.
    before = text[:offset].removesuffix("/")
    word = word_at(before, len(before))
    if word and word.form in ("comment", "string", "open_string"):
        return []
    start = word.start if word and word.form in ("name", "unit") else offset
    typed = server.workspace.position_codec.client_num_units(text[start:offset])
    replaced = lsp.Range(lsp.Position(end.line, end.character - typed), end)
    return [
        lsp.CompletionItem(
            offer.label,
            kind=lsp.CompletionItemKind[offer.kind],
            detail=offer.detail or None,
            text_edit=lsp.TextEdit(replaced, offer.label),
        )
        for offer in offers(context_at(text, start), server.names(uri), server.wells.get(uri, ()))
    ]


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hover(params: lsp.HoverParams) -> lsp.Hover | None:
    uri, word = _pointed_at(params)
    text = word and explain(word, context_at(server.text(uri), word.start), server.names(uri))
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, text)) if text else None


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
    uri, word = _pointed_at(params)
    if word is None:
        return None
    if word.form == "string" and (file := locate(server.path(uri).parent, word.text)).is_file():
        return server.location(Place(file, length=0))
    statement = declaration(word, context_at(server.text(uri), word.start), server.names(uri))
    return server.location(statement.words[1].place) if statement else None


@server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
    uri = params.text_document.uri
    text = server.text(uri)
    try:
        formatted = format_text(text, server.path(uri))
    except StudyError:
        return None  # the diagnostics say why
    everything = lsp.Range(lsp.Position(0, 0), lsp.Position(text.count("\n") + 1, 0))
    return [] if formatted == text else [lsp.TextEdit(everything, formatted)]


def _pointed_at(params: lsp.HoverParams | lsp.DefinitionParams) -> tuple[str, Value | None]:
    uri = params.text_document.uri
    return uri, word_at(server.text(uri), server.offset(uri, params.position))

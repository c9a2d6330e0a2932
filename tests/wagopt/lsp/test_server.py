"""`wag lsp` as an editor sees it: a process that speaks JSON-RPC on its standard streams."""

import json
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

INCLUDE = 'study open\ninclude "base.wag"\n'


class Editor:
    def __init__(self, process, folder):
        self.process, self.folder, self.count = process, folder, 0
        self.uri = (folder / "s.wag").as_uri()

    def send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, wanted):
        while True:
            headers = dict(line.split(b": ") for line in iter(self._header, b""))
            message = json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))
            assert message.get("method") != "window/showMessage", message
            if wanted(message):
                return message

    def _header(self):
        return self.process.stdout.readline().strip()

    def request(self, method, params):
        self.count += 1
        self.send(method, params, id=self.count)
        return self.receive(lambda message: message.get("id") == self.count)["result"]

    def type(self, text):
        self.count += 1
        document = {"uri": self.uri, "version": self.count}
        changes = [{"text": text}]
        self.send("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def diagnostics(self, text, until=lambda found: True):
        self.type(text)

        def wanted(message):
            params = message.get("params", {})
            return params.get("version") == self.count and until(params["diagnostics"])

        return self.receive(wanted)["params"]["diagnostics"]

    def at_cursor(self, method, text):
        """Type a text, and ask about the place that `|` marks in it."""
        before = text.partition("|")[0].split("\n")
        self.type(text.replace("|", ""))
        position = {"line": len(before) - 1, "character": len(before[-1].encode("utf-16-le")) // 2}
        params = {"textDocument": {"uri": self.uri}, "position": position}
        return self.request(f"textDocument/{method}", params)


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    pytest.importorskip("pygls")
    folder = tmp_path_factory.mktemp("an editor")
    shutil.copy(Path(__file__).parents[2] / "dsl" / "base.wag", folder)
    command = [sys.executable, "-m", "wagopt", "lsp"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        watchdog = threading.Timer(300, process.kill)  # so that silence fails a test
        watchdog.start()
        try:
            client = Editor(process, folder)
            client.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})
            client.send("initialized", {})
            document = {"uri": client.uri, "languageId": "wag", "version": 0, "text": ""}
            client.send("textDocument/didOpen", {"textDocument": document})
            yield client
            client.request("shutdown", None)
            client.send("exit", None)
            process.stdin.close()
            assert process.wait() == 0
        finally:
            watchdog.cancel()
            process.kill()


def span(found):
    start, end = found["range"]["start"], found["range"]["end"]
    return start["line"], start["character"], end["character"]


def test_errors_follow_the_unsaved_text(editor):
    (found,) = editor.diagnostics(INCLUDE + "optimizer { budgit = 500 }")
    assert (span(found), found["severity"]) == ((2, 12, 18), 1)
    assert found["message"] == "`optimizer` has no setting `budgit`\nhelp: did you mean `budget`?"
    assert editor.diagnostics(INCLUDE + "optimizer { budget = 500 }") == []


def test_columns_count_utf16_units(editor):
    (found,) = editor.diagnostics('study a "🛢" 5\ninclude "base.wag"')
    assert span(found) == (0, 13, 14)


def test_the_compilers_error_in_a_data_file_is_marked_where_the_file_is_named(editor):
    (editor.folder / "PORO.INC").write_text("PORO\n239*0.2\n-1 /\n")
    text = INCLUDE + 'reservoir { porosity = file("PORO.INC") }'
    (found,) = editor.diagnostics(text, until=bool)
    assert span(found) == (2, 29, 37)
    assert found["message"].startswith("PORO.INC:3: ")
    assert found["relatedInformation"][0]["location"]["uri"].endswith("/PORO.INC")


def test_an_error_in_an_included_file_is_marked_at_the_include(editor):
    (found,) = editor.diagnostics(INCLUDE + "let sigma = 1 psi")
    assert span(found) == (1, 8, 18)
    assert found["message"].startswith("base.wag:52: perturbation takes no unit")


def test_a_file_that_is_meant_for_including_need_not_be_whole(editor):
    assert editor.diagnostics("let n = 1\nreservoir { top = 1 m }") == []


@pytest.mark.parametrize(
    ("text", "offered", "not_offered"),
    [
        ("res|", "reservoir", "grid"),
        ("variant v {\n  reservoir {\n    po|", "porosity", "reservoir"),
        ("optimizer { seed = 1; method = | }", "ss_stosag", "budget"),
        ("optimizer { perturbation = | }", "sigma", "P1"),
        ("reservoir { pressure = 300 b| }", "bar", "ft"),
        ("economics { gas_injection = 2 $/|", "$/Mscf", "$/STB"),
        ("controls { vary |", "half_cycle", "P1"),
        ("controls { vary bhp of P1, |", "P2", "sigma"),
        ("controls { vary gas_rate of I1 in 0..5 |", "MMscf/day", "STB/day"),
        ("controls { vary icv of all in 0..1 from 1 { |", "correlation", "budget"),
        ("schedule { injection = sag(\n  cycles = 2,\n  |", "strength", "lifetime"),
        ("objective { then maximize cvar(|", "co2_stored", "mean"),
    ],
)
def test_completion_offers_what_can_stand_at_the_cursor(editor, text, offered, not_offered):
    labels = [item["label"] for item in editor.at_cursor("completion", INCLUDE + text)]
    assert offered in labels
    assert not_offered not in labels


def test_completing_a_unit_replaces_all_that_is_typed_of_it(editor):
    items = editor.at_cursor("completion", "economics { oil_price = 2 $/S| }")
    assert {span(item["textEdit"]) for item in items} == {(0, 26, 29)}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("optimizer { bud|get = 5 }", "The most simulations in each stage"),
        ("ic|vs { }", "Inflow control valves"),
        ("schedule { injection = w|ag(cycles = 2) }", "`cycles`"),
        ("wells { max_bhp = 100 b|ar }", "1450.38 psi = 100 bar"),
        ("optimizer { perturbation = sig|ma }", "let sigma = 0.1"),
        ("controls { fix bhp of P|2 at 1 bar }", "producer P2 at (10, 8)"),
    ],
)
def test_hovering_explains_the_word(editor, text, words):
    assert words in editor.at_cursor("hover", INCLUDE + text)["contents"]["value"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (INCLUDE + "optimizer { perturbation = sig|ma }", (2, 4, 9)),
        (INCLUDE + "controls { fix bhp of |P2 at 1 bar }", (22, 11, 13)),
        ('include "ba|se.wag"', (0, 0, 0)),
    ],
)
def test_a_definition_is_found_in_an_included_file(editor, text, expected):
    location = editor.at_cursor("definition", text)
    assert (location["uri"], span(location)) == ((editor.folder / "base.wag").as_uri(), expected)


def test_formatting_gives_the_canonical_text_or_nothing_for_a_broken_one(editor):
    params = {"textDocument": {"uri": editor.uri}, "options": {"tabSize": 2, "insertSpaces": True}}
    editor.type("optimizer{seed=1}")
    (edit,) = editor.request("textDocument/formatting", params)
    assert edit["newText"] == "optimizer {\n  seed = 1\n}\n"
    editor.type("optimizer{")
    assert editor.request("textDocument/formatting", params) is None

"""The language server from a real Neovim, through our plugin: pytest -m neovim"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.neovim
ROOT = Path(__file__).parents[2]
SESSION = """
local function await(condition) assert(vim.wait(120000, condition, 50), "no answer") end
local function go_to(pattern) assert(vim.fn.search(pattern, "w") > 0, pattern) end
local function ask(method)
  local client = vim.lsp.get_clients()[1]
  local at = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return client:request_sync(method, at, 60000).result
end
local seen = {}
vim.cmd.edit("study.wag")
await(function() return #vim.diagnostic.get(0) > 0 end)
seen.mistake = vim.diagnostic.get(0)[1]
vim.cmd([[%s/80 psi/80 $\\/STB/]])
await(function() return #vim.diagnostic.get(0, { severity = "ERROR" }) == 0 end)
go_to("porosity")
seen.hover = ask("textDocument/hover").contents.value
go_to([[= \\zsco2_oil]])
seen.completion = ask("textDocument/completion")
go_to([[oil_price *= \\zsprice]])
vim.lsp.buf.definition()
await(function() return vim.api.nvim_get_current_line():find("^let price") ~= nil end)
vim.lsp.buf.format({ timeout_ms = 60000 })
vim.cmd.write()
vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
"""


def test_diagnostics_hover_completion_definition_and_formatting(tmp_path):
    clean = (ROOT / "tests" / "tiny.wag").read_text()
    typed = clean.replace("80 $/STB", "80 psi").replace("  top      =", "top=")
    (tmp_path / "study.wag").write_text(typed)
    (tmp_path / "session.lua").write_text(SESSION)
    settings = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
    settings["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["nvim", "--headless", "-u", ROOT / "editors/neovim/wag.lua", "-l", "session.lua"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | settings, check=True, timeout=600)
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert "`80 psi` is a pressure" in seen["mistake"]["message"]
    assert "price" in typed.splitlines()[seen["mistake"]["lnum"]]
    assert "porosity" in seen["hover"] and "water_oil" in json.dumps(seen["completion"])
    assert (tmp_path / "study.wag").read_text() == clean

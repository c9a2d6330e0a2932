const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("wag").get("command");
  client = new LanguageClient(
    "wag",
    "wagopt",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "wag" }] },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();

import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { folderWith, PELORUS } from "../../support/command.ts";

const SCRIPT = [
  'import "help.pel"',
  "let site = { height: 3 m }",
  'print("🛰", site.height + 1 s)',
  "twice(site.height)",
];

test("an editor gets diagnostics, hover, completion and definitions, and can stop the server", async () => {
  const folder = folderWith({ "my work/help.pel": "\n## Doubles it.\nfn twice(x) = 2 * x" });
  const [uri, helpUri] = ["main.pel", "help.pel"].map((name) => pathToFileURL(folder.file(`my work/${name}`)).href);
  const server = spawn(PELORUS[0], [...PELORUS.slice(1), "lsp", "--stdio"]), exited = once(server, "exit");
  onTestFinished(() => void server.kill());
  const editor = createProtocolConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  const nextDiagnostics = () =>
    new Promise((resolve) => editor.onNotification("textDocument/publishDiagnostics", resolve));
  const ask = (what: string, line: number, character: number) =>
    editor.sendRequest(`textDocument/${what}`, { textDocument: { uri }, position: { line, character } });
  editor.listen();

  expect(await editor.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} }))
    .toMatchObject({ capabilities: { hoverProvider: true, definitionProvider: true } });
  editor.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "pelorus", version: 1, text: SCRIPT.join("\r\n") },
  });
  expect(await nextDiagnostics()).toMatchObject({
    uri,
    diagnostics: [{ severity: 1, range: { start: { line: 2, character: 12 } } }],
  });

  expect(await ask("hover", 3, 2)).toMatchObject({
    contents: { value: expect.stringMatching(/twice\(x\).*Doubles it/s) },
  });
  expect(await ask("hover", 3, 13)).toMatchObject({ contents: { value: expect.stringContaining("a length (m)") } });
  expect(await ask("definition", 3, 8)).toMatchObject({ uri, range: { start: { line: 1, character: 4 } } });
  expect(await ask("definition", 3, 2)).toMatchObject({ uri: helpUri, range: { start: { line: 2, character: 3 } } });
  expect(await ask("completion", 3, 11)).toMatchObject([{
    label: "height",
    textEdit: { range: { start: { line: 3, character: 11 } } },
  }]);

  editor.sendNotification("textDocument/didChange", {
    textDocument: { uri, version: 2 },
    contentChanges: [{ text: "1 m" }],
  });
  expect(await nextDiagnostics()).toEqual({ uri, diagnostics: [] });
  await editor.sendRequest("shutdown");
  editor.sendNotification("exit");
  expect((await exited)[0]).toBe(0);
  editor.dispose();
});

// The language server: the same checker and the same help as in a notebook, for the scripts open in an editor.
import { basename, dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver/node";
import type { Diagnostic, Source, Span } from "../../dsl/diagnostic.ts";
import type { Candidate } from "../assist/complete.ts";
import { ROOT, VERSION } from "../product.ts";
import { Session } from "../session.ts";

/** A check waits for this long a pause in typing. */
const PAUSE_MS = 150;

const ITEM_KINDS: Record<Candidate["kind"], lsp.CompletionItemKind> = {
  variable: lsp.CompletionItemKind.Variable,
  function: lsp.CompletionItemKind.Function,
  field: lsp.CompletionItemKind.Field,
  argument: lsp.CompletionItemKind.Property,
  unit: lsp.CompletionItemKind.Unit,
  keyword: lsp.CompletionItemKind.Keyword,
  path: lsp.CompletionItemKind.File,
};

function positionAt({ text }: Source, offset: number): lsp.Position {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length - 1, character: lines.at(-1)!.length };
}

function offsetAt({ text }: Source, { line, character }: lsp.Position): number {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  return lines.slice(0, line).join("").length + Math.min(character, (lines[line] ?? "").replace(/[\r\n]+$/, "").length);
}

function rangeOf({ source, start, end }: Span): lsp.Range {
  return { start: positionAt(source, start), end: positionAt(source, end) };
}

/** An open file. Each question about it is put to a new session, so nothing lingers from an earlier version. */
class OpenFile {
  readonly source: Source;

  constructor(readonly uri: string, text: string) {
    const path = uri.startsWith("file:") ? fileURLToPath(uri) : undefined;
    this.source = { name: path ?? uri, text, folder: path ? dirname(path) : Deno.cwd() };
  }

  get session(): Session {
    return new Session({ folder: this.source.folder! });
  }

  locationOf(span: Span): lsp.Location {
    const { name, folder = join(ROOT, "dsl", "prelude") } = span.source;
    const uri = name === this.source.name ? this.uri : pathToFileURL(join(folder, basename(name))).href;
    return { uri, range: rangeOf(span) };
  }

  async diagnostics(): Promise<lsp.Diagnostic[]> {
    return (await this.session.check(this.source)).map((diagnostic) => this.#converted(diagnostic));
  }

  #converted({ message, labels, hint }: Diagnostic): lsp.Diagnostic {
    const here = labels.find(({ span }) => span.source.name === this.source.name);
    const related = labels.filter((label) => label.text || label !== here);
    return {
      range: rangeOf(here?.span ?? { source: this.source, start: 0, end: 0 }),
      severity: lsp.DiagnosticSeverity.Error,
      source: "pelorus",
      message: hint ? `${message}\n${hint}` : message,
      relatedInformation: related.map(({ span, text }) => ({
        location: this.locationOf(span),
        message: text || "here",
      })),
    };
  }

  async completions(position: lsp.Position): Promise<lsp.CompletionItem[]> {
    const { start, end, candidates } = await this.session.complete(this.source, offsetAt(this.source, position));
    const range = rangeOf({ source: this.source, start, end });
    return candidates.map(({ text, kind, detail }, order) => ({
      label: text,
      kind: ITEM_KINDS[kind],
      detail,
      sortText: String(order).padStart(4, "0"),
      textEdit: { range, newText: text },
    }));
  }

  async hover(position: lsp.Position): Promise<lsp.Hover | null> {
    const text = await this.session.inspect(this.source, offsetAt(this.source, position), { exactly: true });
    return text === undefined ? null : { contents: { kind: lsp.MarkupKind.PlainText, value: text } };
  }

  async definition(position: lsp.Position): Promise<lsp.Location | null> {
    const span = await this.session.definition(this.source, offsetAt(this.source, position));
    return span ? this.locationOf(span) : null;
  }
}

/** Serves on standard input and output. The library ends the process when the editor says so, or goes away. */
export function serve(): Promise<number> {
  const connection = lsp.createConnection(process.stdin, process.stdout);
  const files = new Map<string, OpenFile>();
  // Standard output carries the protocol, and an imported TypeScript module may log.
  console.log = console.info = console.error;

  const checkSoon = (file: OpenFile): void => {
    files.set(file.uri, file);
    setTimeout(async () => {
      if (files.get(file.uri) !== file) return;
      const diagnostics = await file.diagnostics();
      if (files.get(file.uri) === file) connection.sendDiagnostics({ uri: file.uri, diagnostics });
    }, PAUSE_MS);
  };

  connection.onInitialize(() => ({
    serverInfo: { name: "pelorus", version: VERSION },
    capabilities: {
      textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Full, save: true },
      completionProvider: { triggerCharacters: ["."] },
      hoverProvider: true,
      definitionProvider: true,
    },
  }));
  connection.onDidOpenTextDocument(({ textDocument: { uri, text } }) => checkSoon(new OpenFile(uri, text)));
  connection.onDidChangeTextDocument(({ textDocument: { uri }, contentChanges }) => {
    if (contentChanges.length > 0) checkSoon(new OpenFile(uri, contentChanges.at(-1)!.text));
  });
  // Any open file may import the one that was saved.
  connection.onDidSaveTextDocument(() => files.forEach(checkSoon));
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    files.delete(uri);
    connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  connection.onCompletion(({ textDocument, position }) => files.get(textDocument.uri)?.completions(position));
  connection.onHover(({ textDocument, position }) => files.get(textDocument.uri)?.hover(position));
  connection.onDefinition(({ textDocument, position }) => files.get(textDocument.uri)?.definition(position));
  connection.listen();
  return new Promise(() => {});
}

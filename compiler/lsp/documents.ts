import { isAbsolute } from "node:path";
import { TextDocuments, type Connection } from "vscode-languageserver/node.js";
import type * as lsp from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { Location, Range, SourceFile } from "../../grammar/index.js";
import type { TextEdit } from "../diagnostics/index.js";
import type { Analysis, Cursor, Workspace } from "../ide/index.js";

/** A document that is no file, such as `untitled:1`, is known by its URI. */
export function pathOf(uri: string): string {
  return uri.startsWith("file:") ? URI.parse(uri).fsPath : uri;
}

/** Translates between the protocol's URIs and positions and the compiler's paths and offsets. */
export class Documents {
  readonly workspace: Workspace;
  readonly #open = new TextDocuments(TextDocument);
  /** Clients spell a URI in several ways, and know an open document only by their own. */
  readonly #uris = new Map<string, string>();
  readonly #lines = new WeakMap<SourceFile, TextDocument>();

  constructor(connection: Connection, workspace: Workspace, onChange: () => void) {
    this.workspace = workspace;
    this.#open.onDidChangeContent(({ document }) => {
      this.#uris.set(pathOf(document.uri), document.uri);
      workspace.setBuffer(pathOf(document.uri), document.getText());
      onChange();
    });
    this.#open.onDidClose(({ document }) => {
      this.#uris.delete(pathOf(document.uri));
      workspace.closeBuffer(pathOf(document.uri));
      onChange();
    });
    this.#open.listen(connection);
  }

  uriOf(path: string): string {
    return this.#uris.get(path) ?? (isAbsolute(path) ? URI.file(path).toString() : path);
  }

  versionOf(uri: string): number | undefined {
    return this.#open.get(uri)?.version;
  }

  cursor(params: { textDocument: { uri: string }; position?: lsp.Position }): Cursor | undefined {
    const cursor = this.workspace.cursor(pathOf(params.textDocument.uri));
    if (!cursor || !params.position) return cursor;
    return { ...cursor, offset: this.offsetAt(cursor.file.source, params.position) };
  }

  /** For what is asked on each keystroke, and must not wait for a whole check. */
  quickCursor({
    textDocument: { uri },
    position,
  }: lsp.TextDocumentPositionParams): Cursor | undefined {
    const offset = this.#open.get(uri)?.offsetAt(position);
    return offset === undefined ? undefined : this.workspace.quickCursor(pathOf(uri), offset);
  }

  offsetAt(source: SourceFile, position: lsp.Position): number {
    return this.#linesOf(source).offsetAt(position);
  }

  range(source: SourceFile, { start, end }: Range): lsp.Range {
    const lines = this.#linesOf(source);
    return { start: lines.positionAt(start), end: lines.positionAt(end) };
  }

  location({ sources }: Analysis, location: Location): lsp.Location {
    // A diagnostic about a whole file, such as a snapshot, comes without its text.
    const source = sources.find(({ path }) => path === location.file) ?? { path: "", text: "" };
    return { uri: this.uriOf(location.file), range: this.range(source, location) };
  }

  edit(analysis: Analysis, edits: readonly TextEdit[]): lsp.WorkspaceEdit {
    const changes: Record<string, lsp.TextEdit[]> = {};
    for (const { location, text } of edits) {
      const { uri, range } = this.location(analysis, location);
      (changes[uri] ??= []).push({ range, newText: text });
    }
    return { changes };
  }

  #linesOf(source: SourceFile): TextDocument {
    if (!this.#lines.has(source))
      this.#lines.set(source, TextDocument.create("", "dsm", 0, source.text));
    return this.#lines.get(source)!;
  }
}

import type * as lsp from "vscode-languageserver/node.js";
import { DiagnosticSeverity, type Connection } from "vscode-languageserver/node.js";
import { messageOf } from "../../runtime/for-compiler.js";
import type { Diagnostic } from "../diagnostics/index.js";
import type { Analysis } from "../ide/index.js";
import type { Documents } from "./documents.js";

/** How long typing must pause before a large project is checked whole. */
const PAUSE_MILLISECONDS = 200;

export function toDiagnostic(
  documents: Documents,
  analysis: Analysis,
  diagnostic: Diagnostic,
): lsp.Diagnostic {
  const { code, severity, message, help, location, related } = diagnostic;
  return {
    range: documents.location(analysis, location).range,
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: "dsmc",
    message: help ? `${message}\n${help}` : message,
    relatedInformation: related.map((other) => ({
      location: documents.location(analysis, other.location),
      message: other.message,
    })),
  };
}

/** Keeps the client's diagnostics up to date, sending only those of files that changed. */
export class DiagnosticsPublisher {
  readonly #connection: Connection;
  readonly #documents: Documents;
  #sent = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(connection: Connection, documents: Documents) {
    this.#connection = connection;
    this.#documents = documents;
  }

  /** Edits that arrive together are checked once. */
  schedule(): void {
    const { workspace } = this.#documents;
    this.#after(1, () => {
      const { analyses, isDraft } = workspace.quickAnalyses();
      this.#publish(analyses);
      if (isDraft) this.#after(PAUSE_MILLISECONDS, () => this.#publish(workspace.analyses()));
    });
  }

  #after(milliseconds: number, work: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      try {
        work();
      } catch (error) {
        this.#connection.console.error(`The schema could not be checked: ${messageOf(error)}`);
      }
    }, milliseconds);
  }

  #publish(analyses: readonly Analysis[]): void {
    const byUri = this.#collect(analyses);
    const sent = new Map<string, string>();
    for (const uri of new Set([...byUri.keys(), ...this.#sent.keys()])) {
      const version = this.#documents.versionOf(uri);
      const params = { uri, version, diagnostics: byUri.get(uri) ?? [] };
      const json = JSON.stringify(params);
      if (json !== this.#sent.get(uri)) void this.#connection.sendDiagnostics(params);
      if (byUri.has(uri)) sent.set(uri, json);
    }
    this.#sent = sent;
  }

  #collect(analyses: readonly Analysis[]): Map<string, lsp.Diagnostic[]> {
    const documents = this.#documents;
    const byUri = new Map<string, lsp.Diagnostic[]>();
    for (const analysis of analyses) {
      for (const path of analysis.project.files) byUri.set(documents.uriOf(path), []);
      for (const diagnostic of analysis.diagnostics) {
        const uri = documents.uriOf(diagnostic.location.file);
        if (!byUri.has(uri)) byUri.set(uri, []);
        byUri.get(uri)!.push(toDiagnostic(documents, analysis, diagnostic));
      }
    }
    return byUri;
  }
}

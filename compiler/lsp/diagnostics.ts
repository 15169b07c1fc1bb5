import type * as lsp from "vscode-languageserver/node.js";
import { DiagnosticSeverity, type Connection } from "vscode-languageserver/node.js";
import { messageOf } from "../../runtime/for-compiler.js";
import type { Diagnostic } from "../diagnostics/index.js";
import type { Analysis } from "../ide/index.js";
import { append } from "../util/collections.js";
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

/**
 * Gives what brings the client's diagnostics up to date, sending only those of files that changed.
 * Edits that arrive together are checked once.
 */
export function diagnosticsPublisher(connection: Connection, documents: Documents): () => void {
  const { workspace } = documents;
  let sent = new Map<string, string>();
  let timer: NodeJS.Timeout | undefined;

  function after(milliseconds: number, work: () => void): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      try {
        work();
      } catch (error) {
        connection.console.error(`The schema could not be checked: ${messageOf(error)}`);
      }
    }, milliseconds);
  }

  function publish(analyses: readonly Analysis[]): void {
    const byUri = collect(documents, analyses);
    const now = new Map<string, string>();
    for (const uri of new Set([...byUri.keys(), ...sent.keys()])) {
      const params = { uri, version: documents.versionOf(uri), diagnostics: byUri.get(uri) ?? [] };
      const json = JSON.stringify(params);
      if (json !== sent.get(uri)) void connection.sendDiagnostics(params);
      if (byUri.has(uri)) now.set(uri, json);
    }
    sent = now;
  }

  return () =>
    after(1, () => {
      const { analyses, isDraft } = workspace.quickAnalyses();
      publish(analyses);
      if (isDraft) after(PAUSE_MILLISECONDS, () => publish(workspace.analyses()));
    });
}

function collect(
  documents: Documents,
  analyses: readonly Analysis[],
): Map<string, lsp.Diagnostic[]> {
  const byUri = new Map<string, lsp.Diagnostic[]>();
  for (const analysis of analyses) {
    for (const path of analysis.project.files) byUri.set(documents.uriOf(path), []);
    for (const diagnostic of analysis.diagnostics) {
      const uri = documents.uriOf(diagnostic.location.file);
      append(byUri, uri, toDiagnostic(documents, analysis, diagnostic));
    }
  }
  return byUri;
}

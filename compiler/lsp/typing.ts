import { InsertTextFormat, MarkupKind, type MarkupContent } from "vscode-languageserver/node.js";
import { complete, hover, signatureHelp } from "../ide/index.js";
import { completionKinds } from "./kinds.js";
import { atCursor, type Session } from "./session.js";

function markdown(value: string | undefined): MarkupContent | undefined {
  return value === undefined ? undefined : { kind: MarkupKind.Markdown, value };
}

/** Completion, signature help and hover. */
export function serveTyping(session: Session): void {
  const { connection, documents, hasSnippets } = session;

  connection.onCompletion((params) => {
    const cursor = documents.quickCursor(params);
    const completions = cursor && complete(cursor);
    if (!completions) return null;
    const range = documents.range(cursor.file.source, completions.range);
    const isQuoted = cursor.file.source.text[completions.range.start] === "`";
    return completions.items.map(({ label, kind, detail, doc, text = label, snippet }, index) => {
      const template = hasSnippets ? snippet : undefined;
      return {
        label,
        kind: completionKinds[kind],
        detail,
        documentation: markdown(doc),
        sortText: String(index).padStart(5, "0"),
        filterText: isQuoted ? `\`${label}\`` : undefined,
        textEdit: { range, newText: template ?? text },
        insertTextFormat: template === undefined ? undefined : InsertTextFormat.Snippet,
      };
    });
  });

  connection.onSignatureHelp((params) => {
    const cursor = documents.quickCursor(params);
    const signature = cursor && signatureHelp(cursor);
    if (!signature) return null;
    const parameters = signature.parameters.map(({ start, end, doc }) => ({
      label: [start, end] as [number, number],
      documentation: markdown(doc),
    }));
    return {
      signatures: [{ label: signature.label, documentation: markdown(signature.doc), parameters }],
      activeSignature: 0,
      activeParameter: signature.active,
    };
  });

  connection.onHover(
    atCursor(session, (cursor) => {
      const found = hover(cursor);
      if (!found) return undefined;
      const range = documents.range(cursor.file.source, found.range);
      return { contents: markdown(found.markdown)!, range };
    }),
  );
}

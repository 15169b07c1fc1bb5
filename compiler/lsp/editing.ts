import {
  CodeActionKind,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
} from "vscode-languageserver/node.js";
import type { Range } from "../../grammar/index.js";
import { formatSchema } from "../ide/format.js";
import { codeActions, prepareRename, rename, RenameRefused } from "../ide/index.js";
import { toDiagnostic } from "./diagnostics.js";
import { atCursor, type Session } from "./session.js";

/** Rename, quick fixes and formatting. */
export function serveEditing(session: Session): void {
  const { connection, documents } = session;

  connection.onPrepareRename(
    atCursor(session, (cursor) =>
      explainingRefusal(() => {
        const { location, symbol } = prepareRename(cursor);
        return { range: documents.range(cursor.file.source, location), placeholder: symbol.name };
      }),
    ),
  );

  connection.onRenameRequest(
    atCursor(session, (cursor, { newName }) =>
      explainingRefusal(() => documents.edit(cursor.analysis, rename(cursor, newName))),
    ),
  );

  connection.onCodeAction(
    atCursor(session, (cursor, { range }) => {
      const { analysis, file } = cursor;
      const start = documents.offsetAt(file.source, range.start);
      const end = documents.offsetAt(file.source, range.end);
      return codeActions(cursor, { start, end }).map(
        ({ title, edits, diagnostic, isPreferred }) => ({
          title,
          kind: CodeActionKind.QuickFix,
          isPreferred,
          diagnostics: diagnostic && [toDiagnostic(documents, analysis, diagnostic)],
          edit: documents.edit(analysis, edits),
        }),
      );
    }),
  );

  connection.onDocumentFormatting(async (params) => {
    const file = documents.cursor(params)?.file;
    if (!file) return null;
    const { source, errors } = file;
    if (errors[0]) {
      const line = documents.range(source, errors[0].range).start.line + 1;
      const message = `Not formatted, because of line ${line}: ${errors[0].message}`;
      void connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message,
      });
      return null;
    }
    const formatted = await formatSchema(source, {
      readSettings: session.isTrusted,
      keepLineEnds: true,
    });
    if (formatted === source.text) return [];
    const { range, text } = changedLines(source.text, formatted);
    return [{ range: documents.range(source, range), newText: text }];
  });
}

function explainingRefusal<T>(work: () => T): T | ResponseError {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RenameRefused)) throw error;
    return new ResponseError(LSPErrorCodes.RequestFailed, error.message);
  }
}

/** Leaves out the lines that stay at either end, so that a cursor there does not jump. */
function changedLines(before: string, after: string): { range: Range; text: string } {
  const [old, fresh] = [before.split(/(?<=\n)/), after.split(/(?<=\n)/)];
  let [start, end] = [0, before.length];
  while (old.length > 0 && old.at(-1) === fresh.at(-1)) {
    end -= old.pop()!.length;
    fresh.pop();
  }
  let same = 0;
  while (same < old.length && old[same] === fresh[same]) start += old[same++]!.length;
  return { range: { start, end }, text: fresh.slice(same).join("") };
}

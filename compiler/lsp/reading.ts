import {
  DocumentHighlightKind,
  FoldingRangeKind,
  SemanticTokensBuilder,
  type DocumentSymbol,
} from "vscode-languageserver/node.js";
import type { SourceFile } from "../../grammar/index.js";
import * as ide from "../ide/index.js";
import { symbolKinds } from "./kinds.js";
import { atCursor, type Session } from "./session.js";

export const semanticLegend = { tokenTypes: [...ide.NAME_ROLES], tokenModifiers: ["declaration"] };

/** Definition, references, symbols, folding and semantic tokens. */
export function serveReading(session: Session): void {
  const { connection, documents } = session;

  connection.onDefinition(
    atCursor(session, (cursor) => {
      const location = ide.definition(cursor);
      return location && documents.location(cursor.analysis, location);
    }),
  );

  connection.onReferences(
    atCursor(session, (cursor, { context }) =>
      ide
        .references(cursor)
        .filter(({ isDefinition }) => context.includeDeclaration || !isDefinition)
        .map(({ location }) => documents.location(cursor.analysis, location)),
    ),
  );

  connection.onDocumentHighlight(
    atCursor(session, (cursor) =>
      ide
        .references(cursor)
        .filter(({ location }) => location.file === cursor.file.source.path)
        .map(({ location, isDefinition }) => ({
          range: documents.range(cursor.file.source, location),
          kind: isDefinition ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );

  connection.onWorkspaceSymbol(({ query }) =>
    documents.workspace.analyses().flatMap((analysis) =>
      ide.searchSymbols(analysis, query).map(({ name, kind, owner, location }) => ({
        name,
        kind: symbolKinds[kind],
        containerName: owner?.name,
        location: documents.location(analysis, location),
      })),
    ),
  );

  // The structure of one file.

  function toSymbol(source: SourceFile, item: ide.OutlineItem): DocumentSymbol {
    return {
      name: item.name,
      detail: item.detail,
      kind: symbolKinds[item.kind],
      range: documents.range(source, item.range),
      selectionRange: documents.range(source, item.nameRange),
      children: item.children.map((child) => toSymbol(source, child)),
    };
  }

  connection.onDocumentSymbol(
    atCursor(session, ({ file }) => ide.outline(file).map((item) => toSymbol(file.source, item))),
  );

  connection.onFoldingRanges(
    atCursor(session, ({ file }) =>
      ide.folds(file).flatMap((fold) => {
        const { start, end } = documents.range(file.source, fold);
        const isComment = fold.kind === "comment";
        const endLine = isComment ? end.line : end.line - 1;
        const kind = isComment ? FoldingRangeKind.Comment : undefined;
        return endLine > start.line ? { startLine: start.line, endLine, kind } : [];
      }),
    ),
  );

  connection.languages.semanticTokens.on((params) => {
    const cursor = documents.cursor(params);
    const builder = new SemanticTokensBuilder();
    if (!cursor) return builder.build();
    for (const name of ide.classifyNames(cursor)) {
      const { line, character } = documents.range(cursor.file.source, name).start;
      const type = ide.NAME_ROLES.indexOf(name.role);
      builder.push(line, character, name.end - name.start, type, Number(name.isDefinition));
    }
    return builder.build();
  });
}

import { isWord, unquote } from "../../../sql-text/tokens.js";
import { itemsOf, piecesOf, textOf, withoutComments } from "./pieces.js";

/** `INSERT INTO table (columns) SELECT values FROM source`. */
export interface CopyStatement {
  readonly values: readonly { readonly column: string; readonly sql: string }[];
  readonly source: string;
}

export function parseCopy(sql: string): CopyStatement {
  const pieces = withoutComments(piecesOf(sql));
  const selectAt = pieces.findIndex((piece) => isWord(piece, "SELECT"));
  const fromAt = pieces.findIndex(
    (piece, index) => isWord(piece, "FROM") && !isWord(pieces[index - 1], "DISTINCT"),
  );
  const names = itemsOf(pieces[selectAt - 1]?.inner ?? "").flatMap(withoutComments);
  const selected = itemsOf(textOf(pieces.slice(selectAt + 1, fromAt)));
  if (selectAt < 0 || fromAt < selectAt || names.length !== selected.length) {
    throw new Error(
      "A rebuild copies rows with INSERT INTO t (columns) SELECT values FROM source.",
    );
  }
  return {
    values: names.map((name, index) => ({
      column: unquote(name),
      sql: textOf(selected[index] ?? []),
    })),
    source: textOf(pieces.slice(fromAt + 1)),
  };
}

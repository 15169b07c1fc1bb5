import { isWord, unquote } from "../../../sql-text/tokens.js";
import { fold, itemsOf, piecesOf, textOf, withoutComments, type Piece } from "./pieces.js";

/** A CREATE TABLE, taken apart as far as a rebuild needs: https://sqlite.org/lang_createtable.html */
export interface TableDefinition {
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  /** Those that follow the columns. */
  readonly constraints: readonly Constraint[];
  /** Such as WITHOUT ROWID. */
  readonly options: string;
}

export interface ColumnDefinition {
  readonly name: string;
  readonly generated: boolean;
  /** The whole definition, in order. */
  readonly clauses: readonly { readonly text: string; readonly constraint?: Constraint }[];
}

export interface Constraint {
  readonly kind: "PRIMARY" | "UNIQUE" | "CHECK" | "FOREIGN";
  /** Folded, as are `columns`. A check has no columns. */
  readonly name?: string;
  readonly columns: readonly string[];
  /** As a constraint of the table, even where it was written in a column. */
  readonly text: string;
}

const CONSTRAINT_STARTS = ["CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"];

export function parseTable(sql: string): TableDefinition {
  const pieces = withoutComments(piecesOf(sql));
  const bodyAt = pieces.findIndex((piece) => piece.inner !== undefined);
  const [name, body] = [pieces[bodyAt - 1], pieces[bodyAt]?.inner];
  if (!name || body === undefined || !isWord(pieces[1], "TABLE")) {
    throw new Error(`Only an ordinary table can be rebuilt, and this is not one: ${sql}`);
  }
  const items = itemsOf(body);
  const isConstraint = (item: Piece[]): boolean =>
    isWord(withoutComments(item)[0], ...CONSTRAINT_STARTS);
  return {
    name: unquote(name),
    columns: items.filter((item) => !isConstraint(item)).map(parseColumn),
    // SQLite lets the commas between constraints be left out.
    constraints: items
      .filter(isConstraint)
      .flatMap((item) => cut(withoutComments(item), (piece) => isWord(piece, ...CONSTRAINT_STARTS)))
      .flatMap((clause) => constraintOf(clause) ?? []),
    options: textOf(pieces.slice(bodyAt + 1)),
  };
}

function parseColumn(item: readonly Piece[]): ColumnDefinition {
  const [name] = withoutComments(item);
  if (!name) throw new Error("A column of the table has no name.");
  return {
    name: unquote(name),
    generated: item.some((piece) => isWord(piece, "AS")),
    clauses: cut(item, startsColumnClause).map((clause) => ({
      text: textOf(clause),
      constraint: constraintOf(withoutComments(clause), name),
    })),
  };
}

/** The words of `ON DELETE SET DEFAULT` and `NOT DEFERRABLE` belong to a foreign key. */
function startsColumnClause(piece: Piece, previous?: Piece, next?: Piece): boolean {
  if (isWord(piece, "NOT")) return isWord(next, "NULL");
  if (isWord(piece, "DEFAULT")) return !isWord(previous, "SET");
  if (isWord(piece, "AS")) return !isWord(previous, "ALWAYS");
  return isWord(piece, ...CONSTRAINT_STARTS, "REFERENCES", "COLLATE", "GENERATED");
}

/** Cuts before each piece that starts a clause. `CONSTRAINT name` stays with what it names. */
function cut(pieces: readonly Piece[], starts: typeof startsColumnClause): Piece[][] {
  const code = withoutComments(pieces);
  const clauses: Piece[][] = [[]];
  for (const piece of pieces) {
    const at = code.indexOf(piece);
    const isNamed = isWord(code[at - 2], "CONSTRAINT");
    if (at > 0 && !isNamed && starts(piece, code[at - 1], code[at + 1])) clauses.push([]);
    clauses.at(-1)?.push(piece);
  }
  return clauses;
}

/** `column` is the name of the column in whose definition the clause stands. */
function constraintOf(clause: readonly Piece[], column?: Piece): Constraint | undefined {
  const label = isWord(clause[0], "CONSTRAINT") ? clause.slice(0, 2) : [];
  const body = clause.slice(label.length);
  const word = body[0]?.kind === "word" ? body[0].text.toUpperCase() : undefined;
  const kind = word === "REFERENCES" ? "FOREIGN" : word;
  if (kind !== "PRIMARY" && kind !== "UNIQUE" && kind !== "CHECK" && kind !== "FOREIGN") {
    return undefined;
  }
  const name = label[1] && fold(unquote(label[1]));
  const listed = body.find((piece) => piece.inner !== undefined)?.inner ?? "";
  if (kind === "CHECK") {
    if (column && !name && isImplied(listed, column)) return undefined;
    return { kind, name, columns: [], text: textOf(clause) };
  }
  const names = column
    ? [column]
    : itemsOf(listed).flatMap((item) => withoutComments(item)[0] ?? []);
  const text = column
    ? [textOf(label), lifted(kind, body, column)].join(" ").trim()
    : textOf(clause);
  return { kind, name, columns: names.map((piece) => fold(unquote(piece))), text };
}

/** The check that holds a column to its type is part of the column, and changes with it. */
function isImplied(condition: string, { text: name }: Piece): boolean {
  return [`length(${name}) <= `, `${name} BETWEEN -2147483648 AND `, `${name} IN ('`].some(
    (start) => condition.startsWith(start),
  );
}

function lifted(kind: Constraint["kind"], body: readonly Piece[], column: Piece): string {
  if (kind === "FOREIGN") return `FOREIGN KEY (${column.text}) ${textOf(body)}`;
  const onAt = body.findIndex((piece) => isWord(piece, "ON"));
  const onConflict = onAt < 0 ? "" : ` ${textOf(body.slice(onAt, onAt + 3))}`;
  return `${kind === "PRIMARY" ? "PRIMARY KEY" : "UNIQUE"} (${column.text})${onConflict}`;
}

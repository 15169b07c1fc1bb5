// Typing, pasting and filling in the grid.
import {
  firstOfEachField,
  InvalidValue,
  isRecord,
  problemsOf,
  refuse,
  setAt,
  type FieldProblem,
  type FormColumn,
  type FormMember,
  type Json,
  type PlainRow,
  type Row,
} from "../../../../runtime/for-compiler.js";
import { identityOf, plainValues, type Table } from "../../transfer/table.js";
import { titleOf } from "../../transfer/titles.js";
import type { Reversal } from "../history.js";
import {
  MASK,
  MOST_ROWS_AT_ONCE,
  MOST_ROWS_WRITTEN,
  type CellInput,
  type CellProblem,
  type RowInput,
} from "../protocol.js";
import { malformed, Refused } from "../refused.js";
import { CellReader } from "./cell-reader.js";
import { removal, reversalOfAll, rewriting } from "./reversals.js";
import { columnNamed, findRows, selectRows } from "./selection.js";
import { showRows, stampOf } from "./show-rows.js";
import { edit } from "./transact.js";

export const write = edit<"write">(async (table, { rows, locale }) => {
  if (!Array.isArray(rows) || !rows.every(isRowInput)) malformed("bad rows");
  const inputs: readonly RowInput[] = rows;
  assertFewEnough(table, inputs.length);
  const keys = inputs.flatMap(({ stored }) => (stored ? [stored.key] : []));
  const found = new Map<string, Row>();
  for (let at = 0; at < keys.length; at += MOST_ROWS_AT_ONCE) {
    for (const row of await findRows(table, keys.slice(at, at + MOST_ROWS_AT_ONCE))) {
      found.set(identityOf(row, table.key), row);
    }
  }
  const writing = new Writing(table, new CellReader(table, locale));
  for (const [at, { stored, cells }] of inputs.entries()) {
    const before = stored && found.get(JSON.stringify(stored.key));
    if (stored && (!before || stampOf(table, before) !== stored.stamp)) {
      const message = `was not saved: someone else has ${before ? "changed" : "deleted"} this row`;
      writing.reject(
        at,
        cells.map(([field]) => ({ field, message })),
      );
    } else await writing.store(at, before, cells);
  }
  const { problems, written } = writing;
  if (problems.length > 0)
    throw new Refused(422, "Some cells need correcting.", { cells: problems });
  const shown = await showRows(table, written.slice(0, MOST_ROWS_AT_ONCE), {});
  return { count: written.length, rows: shown, reverse: writing.reversal() };
});

export const writeAll = edit<"writeAll">(async (table, request) => {
  const { keys, locale, field, typed } = request;
  const query = keys ? undefined : table.withSecrets(await selectRows(table, request));
  assertFewEnough(table, (await query?.count()) ?? 0);
  const rows = await (query?.execute() ?? findRows(table, keys ?? []));
  const writing = new Writing(table, new CellReader(table, locale));
  for (const [at, row] of rows.entries()) {
    await writing.store(at, row, [[field, { typed }]]);
    const [problem] = writing.problems;
    if (!problem) continue;
    const label = table.model.column(problem.field)?.label ?? "";
    throw new Refused(
      422,
      `Nothing was changed. In ${titleOf(table, row)}: ${label} ${problem.message}`,
    );
  }
  return { count: rows.length, reverse: writing.reversal() };
});

function isRowInput(row: unknown): boolean {
  const isCell = (cell: unknown): boolean =>
    Array.isArray(cell) && (cell[1] === null || isRecord(cell[1]));
  return isRecord(row) && Array.isArray(row.cells) && row.cells.every(isCell);
}

/** The optional groups whose every cell is left blank. As in an import, these are null. */
function emptiedGroups(
  members: readonly FormMember[],
  cells: ReadonlyMap<string, CellInput>,
): FormMember[] {
  function isEmptied(member: FormMember): boolean {
    if (member.kind === "group") return member.members.every(isEmptied);
    const input = cells.get(member.name);
    const isBlank =
      input === null || (input !== undefined && "pasted" in input && input.pasted === "");
    return isBlank && !member.field.secret && !member.readonly;
  }
  return members.flatMap((member) => {
    if (member.kind === "column") return [];
    return member.field.optional && isEmptied(member)
      ? member
      : emptiedGroups(member.members, cells);
  });
}

function assertFewEnough({ key }: Table, rows: number): void {
  if (key.length === 0) malformed("only rows with a key can be written by cell");
  if (rows <= MOST_ROWS_WRITTEN) return;
  const most = MOST_ROWS_WRITTEN.toLocaleString("en");
  throw new Refused(422, `Up to ${most} rows can be changed at once. For more, import a file.`);
}

/** Stores row after row, and goes on after a bad one so that every problem is found. */
class Writing {
  readonly problems: CellProblem[] = [];
  readonly written: Row[] = [];
  readonly #table: Table;
  readonly #reader: CellReader;
  readonly #changes: Reversal[] = [];
  readonly #added: Row[] = [];

  constructor(table: Table, reader: CellReader) {
    this.#table = table;
    this.#reader = reader;
  }

  reversal(): Reversal | undefined {
    const added = this.#added.length > 0 ? [removal(this.#table, this.#added)] : [];
    return reversalOfAll([...this.#changes, ...added]);
  }

  reject(row: number, problems: readonly FieldProblem[]): void {
    for (const problem of firstOfEachField(problems)) this.problems.push({ row, ...problem });
  }

  async store(at: number, before: Row | undefined, cells: RowInput["cells"]): Promise<void> {
    const table = this.#table;
    if (before && table.isDeleted(before))
      throw new Refused(409, "This row is deleted. Restore it first.");
    const plain: PlainRow = {};
    const unread: FieldProblem[] = [];
    const emptied = emptiedGroups(table.model.members, new Map(cells));
    for (const { path } of emptied) if (before) setAt(plain, path, null);
    for (const [field, input] of cells) {
      const column = columnNamed(table, field);
      if (emptied.some(({ path }) => path.every((step, depth) => step === column.path[depth])))
        continue;
      try {
        const value = await this.#newValue(column, input, before, cells.length > 1);
        if (value !== undefined) setAt(plain, column.path, value);
      } catch (error) {
        if (!(error instanceof InvalidValue)) throw error;
        unread.push({ field, message: error.message });
      }
    }
    const { row, problems } = table.model.fromPlain(plain, before ? "update" : "insert");
    if (unread.length + problems.length > 0) return this.reject(at, [...unread, ...problems]);
    if (before && Object.keys(plain).length === 0) return void this.written.push(before);
    try {
      const stored = await (before ? table.update(before, row) : table.repository.insert(row));
      const after = await table.whole(stored as Row);
      this.written.push(after);
      if (before) this.#changes.push(rewriting(table, before, after, row));
      else this.#added.push(after);
    } catch (error) {
      const refusals = problemsOf(error, table.model);
      if (!refusals) throw error;
      this.reject(at, refusals);
    }
  }

  /** Undefined where the cell stays as it is. */
  async #newValue(
    column: FormColumn,
    input: CellInput,
    before: Row | undefined,
    isOneOfMany: boolean,
  ): Promise<Json | undefined> {
    const { field, readonly } = column;
    if (field.secret) {
      // A range that is cleared, filled or copied must not take what it cannot show.
      const isPassedOver =
        !input || "like" in input || ("pasted" in input && ["", MASK].includes(input.pasted));
      if (isPassedOver) return undefined;
      if (before) refuse("is hidden, so it is changed in the row's form");
    }
    // A pasted key that differs shows that the rows do not line up.
    const mustAgree = before && input && "pasted" in input && this.#table.key.includes(column);
    if (readonly && field.generated && isOneOfMany && !mustAgree) return undefined;
    const current = before && (plainValues(before, [column])[0] as Json);
    const value = await this.#reader.read(column, input, current);
    if (JSON.stringify(value) === JSON.stringify(current)) return undefined;
    if (readonly && (before || field.generated)) refuse("cannot be changed here");
    // A group whose cells are all blank stays null.
    return value === null && !before && column.path.length > 1 ? undefined : value;
  }
}

import {
  setAt,
  UniqueError,
  valueAt,
  type PlainRow,
  type Row,
} from "../../../../runtime/for-compiler.js";
import { plainValues, valuesOf, type Table } from "../../transfer/table.js";
import { copyOf } from "../copy-row.js";
import type { Reversal } from "../history.js";
import { assertNoProblems, malformed, Refused } from "../refused.js";
import { alternating, removal, reversalOfAll } from "./reversals.js";
import { findRow, findRows } from "./selection.js";
import { showRow } from "./show-rows.js";
import { edit, type Edit } from "./transact.js";

export const insert = edit<"insert">(async (table, { values, original }) => {
  if (!original) return insertRow(table, readRow(table, values));
  const source = await findRow(table, original);
  const kept = Object.entries(plainCopy(table, source)).filter(([name]) =>
    table.secrets.includes(name),
  );
  const given = readRow(table, { ...Object.fromEntries(kept), ...values });
  const copy = await table.whole(await table.repository.insert(given));
  const steps = [removal(table, [copy]), ...(await copyLinks(table, source, copy))];
  return { count: 1, row: await showRow(table, copy), reverse: reversalOfAll(steps) };
});

/** Adds a join model's row, or restores it: a soft-deleted one still holds its key. */
export const link = edit<"link">(async (table, request) => {
  const row = readRow(table, request.values);
  const hasKey = table.key.length > 0 && !valuesOf(row, table.key).includes(null);
  const stored = hasKey ? await table.withKeysOf([row]).first() : null;
  if (!stored) return insertRow(table, row);
  if (!table.isDeleted(stored)) throw new Refused(409, "These two are linked already.");
  const query = table.withKeysOf([row]);
  await query.restore();
  return {
    count: 1,
    reverse: alternating(
      () => query.delete(),
      () => query.restore(),
    ),
  };
});

export const duplicate = edit<"duplicate">(async (table, request) => {
  const rows = await findRows(table, request.keys);
  const steps: (Reversal | undefined)[] = [];
  for (const row of rows) {
    const copy = await insertCopy(table, plainCopy(table, row));
    steps.push(removal(table, [copy]), ...(await copyLinks(table, row, copy)));
  }
  return { count: rows.length, reverse: reversalOfAll(steps) };
});

function plainCopy({ model, definition }: Table, row: Row): PlainRow {
  return copyOf(model, definition, model.toPlain(row));
}

async function insertCopy(table: Table, plain: PlainRow): Promise<Row> {
  return table.whole(await table.repository.insert(readRow(table, plain)).catch(explainClash));
}

/** Gives `copy` the many-to-many links of `source`. */
async function copyLinks(table: Table, source: Row, copy: Row): Promise<(Reversal | undefined)[]> {
  // Two relations may go through the same rows.
  const links = new Map(
    table.definition.links.map((each) => [`${each.through} ${each.from.name}`, each]),
  );
  const steps = [];
  for (const { through, from } of links.values()) {
    const join = table.dataset.table(through);
    const [ours, theirs] = [
      table.model.columnsNamed(from.to),
      join.model.columnsNamed(from.fields),
    ];
    const [tuple, owner] = [valuesOf(source, ours), plainValues(copy, ours)];
    if (tuple.includes(null) || owner.includes(null)) continue;
    const added: Row[] = [];
    for (const row of await join.among(theirs, [tuple], true).execute()) {
      const plain = plainCopy(join, row);
      theirs.forEach(({ path }, at) => setAt(plain, path, owner[at]));
      added.push(await insertCopy(join, plain));
    }
    if (added.length > 0) steps.push(removal(join, added));
  }
  return steps;
}

function explainClash(error: unknown): never {
  if (!(error instanceof UniqueError)) throw error;
  throw new Refused(
    422,
    `Each copy needs its own ${error.fields.join(" or ")}. Duplicate one row at a time to give it.`,
  );
}

function readRow({ model, definition }: Table, plain: PlainRow): Row {
  if (definition.kind !== "model") malformed("a single has just its one row");
  const { row, problems } = model.fromPlain(plain, "insert");
  assertNoProblems(problems);
  // A form lets in a @readonly field only where no row can do without it.
  const forced = model.columns.filter(
    ({ readonly, field, path }) =>
      readonly && field.generated && valueAt(plain, path) !== undefined,
  );
  assertNoProblems(forced.map(({ name }) => ({ field: name, message: "is filled in by itself" })));
  return row;
}

async function insertRow(table: Table, given: Row): Promise<Edit> {
  const row = await table.whole(await table.repository.insert(given));
  return { count: 1, row: await showRow(table, row), reverse: removal(table, [row]) };
}

import { createHmac, randomBytes } from "node:crypto";
import {
  pictureFormat,
  plainAt,
  setAt,
  type FormModel,
  type FormReference,
  type Row,
} from "../../../../runtime/for-compiler.js";
import { identityOf, plainValues, valuesOf, type Table } from "../../transfer/table.js";
import { cut, titleOf } from "../../transfer/titles.js";
import type { ShownRow } from "../protocol.js";

const LONGEST_CELL = 300;
/** With a key, a stamp gives no way to guess at a row's secrets. */
const STAMP_KEY = randomBytes(32);

export interface Showing {
  /** For a form: nothing is cut. */
  readonly whole?: boolean;
  readonly reveal?: readonly string[];
}

export async function showRows(
  table: Table,
  rows: readonly Row[],
  showing: Showing,
): Promise<ShownRow[]> {
  const { model, definition } = table;
  const references = definition.references ?? [];
  const titles: (string | null)[][] = [];
  for (const reference of references) titles.push(await titlesAlong(table, reference, rows));
  const identifying = new Set([
    ...definition.key,
    ...references.flatMap(({ fields }) => fields),
    ...definition.referrers.flatMap(({ to }) => to),
  ]);
  const files = model.columns.filter(
    ({ field }) => field.type === "bytes" && !field.list && !field.secret && table.key.length > 0,
  );
  return rows.map((row, at) => ({
    key: plainValues(row, table.key),
    title: titleOf(table, row),
    stamp: stampOf(table, row),
    ...shownValues(model, row, showing, identifying),
    pictures: files
      .filter((each) => pictureFormat(String(plainValues(row, [each])[0])))
      .map(({ name }) => name),
    referenced: titles.map((each) => each[at] ?? null),
    deleted: table.isDeleted(row),
  }));
}

export async function showRow(
  table: Table,
  row: Row,
  reveal?: readonly string[],
): Promise<ShownRow> {
  return (await showRows(table, [row], { whole: true, reveal }))[0] as ShownRow;
}

export function shownValues(
  model: FormModel,
  row: Row,
  { whole, reveal = [] }: Showing,
  neverCut?: ReadonlySet<string>,
): Pick<ShownRow, "values" | "withheld"> {
  const values = model.toPlain(row);
  const withheld: string[] = [];
  for (const column of model.columns) {
    const { field, name, path } = column;
    const value = plainAt(values, column);
    const isMasked = field.secret === true && !reveal.includes(name);
    if (isMasked && field.writeOnly) {
      withheld.push(name);
      delete values[name];
    }
    if (value === null || withheld.includes(name)) continue;
    if (!isMasked && (whole || neverCut?.has(name))) continue;
    const text = typeof value === "string" ? value : JSON.stringify(value);
    if (!isMasked && text.length <= LONGEST_CELL) continue;
    withheld.push(name);
    const isFile = field.type === "bytes" && !field.list;
    // What stands for a file is its size.
    setAt(values, path, isMasked ? null : isFile ? text.length / 2 : cut(text, LONGEST_CELL));
  }
  return { values, withheld };
}

export function stampOf({ model }: Table, row: Row): string {
  const text = JSON.stringify(model.toPlain(row));
  return createHmac("sha256", STAMP_KEY).update(text).digest("base64url").slice(0, 22);
}

export async function titlesAlong(
  table: Table,
  reference: FormReference,
  rows: readonly Row[],
): Promise<(string | null)[]> {
  const target = table.dataset.table(reference.model);
  const from = table.model.columnsNamed(reference.fields);
  const to = target.model.columnsNamed(reference.to);
  const tuples = rows.map((row) => valuesOf(row, from)).filter((tuple) => !tuple.includes(null));
  const parents = tuples.length > 0 ? await target.naming(to, target.among(to, tuples)) : [];
  const found = new Map<string, Row | undefined>(
    parents.map((parent) => [identityOf(parent, to), parent]),
  );
  const titles: (string | null)[] = [];
  for (const row of rows) {
    const [identity, tuple] = [identityOf(row, from), valuesOf(row, from)];
    // Only the database knows which other spellings it takes for a parent's key.
    if (!found.has(identity) && parents.length > 0 && !tuple.includes(null)) {
      found.set(identity, (await target.naming(to, target.among(to, [tuple])))[0]);
    }
    const parent = found.get(identity);
    titles.push(
      parent ? titleOf(target, parent) + (target.isDeleted(parent) ? " (deleted)" : "") : null,
    );
  }
  return titles;
}

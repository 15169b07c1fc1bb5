// INSERT IGNORE passes over any error, and ON DUPLICATE KEY UPDATE takes a clash in any index.
// So a group of rows is first tried in one statement that fails unless it does just what was
// asked, and after a failure each row is dealt with by itself.

import type { Column } from "../../../catalog/column.js";
import type { Model } from "../../../catalog/model.js";
import { DataError } from "../../../errors.js";
import { sql, type Sql } from "../../../sql-text/fragment.js";
import { Place, visibleRows } from "../../../statements/condition.js";
import { names } from "../../../statements/plan.js";
import { unlessStoredAlready } from "../../../write/keep-stored.js";
import type { ConflictClause, NewRow } from "../../../write/new-row.js";
import { groupLimit, statementGroups } from "../../../write/statement-groups.js";
import { bytesOf, GROUP_BYTES } from "../sizes.js";
import { mayClash, settleRow, targetOf } from "./clash.js";
import type { Ending, Insertion, Rows } from "./insertion.js";
import { findStored, identifies, type Identity } from "./lookup.js";

/** For rows of one shape. */
export async function storeRows(insertion: Insertion, rows: Rows): Promise<void> {
  const bytes = rows.reduce((sum, { values }) => sum + bytesOf(values), 0);
  if (rows.length > 1 && bytes > GROUP_BYTES) {
    await storeRows(insertion, rows.slice(0, rows.length / 2));
    return storeRows(insertion, rows.slice(rows.length / 2));
  }
  const { conflict } = rows[0] as NewRow;
  if (!conflict) return insertion.add(rows);
  const target = targetOf(insertion.model, conflict);
  if (target && !rows.some((row) => mayClash(insertion.model, target, row))) {
    return insertion.add(rows);
  }
  return target && conflict.updates
    ? upsert(insertion, rows, target, conflict)
    : ignore(insertion, rows, target);
}

async function ignore(insertion: Insertion, rows: Rows, target?: Identity): Promise<void> {
  const { scope, model } = insertion;
  const identity = target ?? { columns: model.key };
  const known = (row: NewRow): boolean =>
    identifies(identity, row.values) && mayClash(model, identity, row);
  const isClaim = target && rows[0]?.conflict?.updatesNext;
  if (isClaim && (await succeeds(insertion.add(rows, failOnClash(target))))) return;
  let fresh = rows;
  if (rows.length > 1 && rows.every(known)) {
    const values = rows.map((row) => row.values);
    const stored = await findStored(scope, model, identity, values);
    fresh = rows.filter((_, at) => !stored[at]);
  }
  // Such rows are sent alone, so a group of them could fail half way.
  const oneByOne = insertion.defaultsNeeded(rows[0] as NewRow).length > 0;
  for (const group of statementGroups(model, fresh, oneByOne ? 1 : groupLimit(model, true))) {
    if (group.length > 1 && (await succeeds(insertion.add(group)))) continue;
    for (const row of group) await settleRow(insertion, row);
  }
}

/**
 * A plain INSERT shares its lock on the row in its way, and two that share one deadlock when each goes
 * on to update that row. With this ending it fails too, by an overflow, but has the lock to itself.
 */
function failOnClash({ columns }: Identity): Ending {
  const first = names(columns.slice(0, 1));
  return {
    name: "claim",
    build: () => sql` on duplicate key update ${first} = exp(1000 + (${first} is null))`,
  };
}

async function upsert(
  insertion: Insertion,
  rows: Rows,
  target: Identity,
  conflict: ConflictClause,
): Promise<void> {
  const { model } = insertion;
  // Each assignment sees those before it, which would hide that an embedded field was null.
  const suits =
    conflict.defaults.length === 0 &&
    rows.every((row) => identifies(target, row.values) && mayClash(model, target, row));
  const ending = { name: "upsert", build: () => updateOnTarget(model, target, conflict) };
  if (suits && (await succeeds(insertion.send(rows, ending)))) {
    return insertion.readBack(rows, target);
  }
  for (const row of rows) await settleRow(insertion, row);
}

function updateOnTarget(model: Model, target: Identity, conflict: ConflictClause): Sql {
  const { version, definition } = model;
  const proposed = (column: Column): Sql => sql`values(${names([column])})`;
  const unchanged = [...target.columns, ...(version && conflict.checksVersion ? [version] : [])];
  const meant = [
    ...unchanged.map((column) => sql`${names([column])} = ${proposed(column)}`),
    visibleRows(model, target.amongLiveRows ? "live" : "all").build(Place.of(model)),
  ];
  // SQL has no function that raises an error, but this one overflows.
  const guard = sql`exp(1000 * ((${sql.join(meant, sql` and `)}) is not true))`;
  const first = names(target.columns.slice(0, 1));
  const assignments = [
    sql`${first} = if(${guard} > 0, ${first}, null)`,
    ...(conflict.updates ?? []).map((column) => {
      const [stored, given] = [names([column]), proposed(column)];
      const isExact = conflict.exact?.includes(column);
      return sql`${stored} = ${isExact ? given : unlessStoredAlready(column, stored, given)}`;
    }),
  ];
  if (version) assignments.push(sql`${names([version])} = ${names([version])} + 1`);
  if (definition.cascadeMark) assignments.push(sql`${sql.id(definition.cascadeMark)} = false`);
  return sql` on duplicate key update ${sql.join(assignments)}`;
}

/** False after an error that the rows may not have when they are taken one by one. */
async function succeeds(statement: Promise<void>): Promise<boolean> {
  try {
    await statement;
    return true;
  } catch (error) {
    const codes = ["unique", "foreignKey", "validation"];
    if (error instanceof DataError && codes.includes(error.code)) return false;
    throw error;
  }
}

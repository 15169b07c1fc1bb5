import type { Row } from "../../../../runtime/for-compiler.js";
import type { Referrer } from "../../../schema/table-definition.js";
import { identityOf, valuesOf, type Table } from "../../transfer/table.js";
import type { DeleteEffect } from "../protocol.js";

/** Rows beyond this many are counted, but neither followed further nor kept for undo. */
const MOST_ROWS_FOLLOWED = 10_000;

export interface RowsOf {
  readonly table: Table;
  readonly rows: readonly Row[];
}

export interface DeletionPlan {
  readonly effects: readonly DeleteEffect[];
  /** Parents before their children, as far as there is such an order. */
  readonly removed: readonly RowsOf[];
  /** Rows that stay, and lose their reference. */
  readonly detached: readonly (RowsOf & { readonly fields: readonly string[] })[];
  readonly partial: boolean;
}

interface Referring extends RowsOf {
  readonly referrer: Referrer;
  /** Those that were too many to read. */
  readonly unread: number;
}

/** Follows references from `rows` as the database will, or as a soft delete does. */
export async function planDeletion(
  table: Table,
  rows: readonly Row[],
  soft: boolean,
): Promise<DeletionPlan> {
  const doomed = new Set<string>();
  const isDoomed = (owner: Table, row: Row): boolean => doomed.has(nameOf(owner, row));
  const removed: RowsOf[] = [];
  const found: Referring[] = [];
  let room = MOST_ROWS_FOLLOWED;

  function condemn(owner: Table, candidates: readonly Row[]): Row[] {
    const fresh = candidates.filter((row) => !isDoomed(owner, row));
    for (const row of fresh) doomed.add(nameOf(owner, row));
    if (fresh.length > 0) removed.push({ table: owner, rows: fresh });
    return fresh;
  }

  condemn(table, rows);
  // The list grows as the loop goes.
  for (const parents of removed) {
    for (const referrer of parents.table.definition.referrers) {
      const child = table.dataset.table(referrer.model);
      const cascades = referrer.onDelete === "cascade";
      if (soft && !(cascades && child.definition.softDelete !== undefined)) continue;
      const { read, unread } = await childrenOf(parents, child, referrer, soft, room);
      room -= read.length;
      found.push({ table: child, rows: cascades ? condemn(child, read) : read, referrer, unread });
    }
  }

  const affected = found.map((each) =>
    each.referrer.onDelete === "cascade"
      ? each
      : { ...each, rows: each.rows.filter((row) => !isDoomed(each.table, row)) },
  );
  return {
    effects: effectsOf(affected),
    removed,
    detached: affected
      .filter(({ referrer, rows }) => referrer.onDelete.startsWith("set") && rows.length > 0)
      .map((each) => ({ ...each, fields: each.referrer.fields })),
    partial: found.some(({ unread }) => unread > 0),
  };
}

function nameOf({ definition, key, model }: Table, row: Row): string {
  return definition.name + identityOf(row, key.length > 0 ? key : model.columns);
}

async function childrenOf(
  parents: RowsOf,
  child: Table,
  { fields, to }: Referrer,
  liveOnly: boolean,
  room: number,
): Promise<{ read: Row[]; unread: number }> {
  const referenced = parents.table.model.columnsNamed(to);
  const columns = child.model.columnsNamed(fields);
  if (child.definition.kind === "single") {
    const row = await child.onlyRow();
    const tuple = valuesOf(row, columns);
    if (tuple.includes(null)) return { read: [], unread: 0 };
    const [parent] = await parents.table.naming(
      referenced,
      parents.table.among(referenced, [tuple]),
    );
    const identity = parent && identityOf(parent, referenced);
    const refers = parents.rows.some((each) => identityOf(each, referenced) === identity);
    return { read: refers ? [row] : [], unread: 0 };
  }
  const tuples = parents.rows
    .map((row) => valuesOf(row, referenced))
    .filter((each) => !each.includes(null));
  const query = child.among(columns, tuples, liveOnly);
  const count = await query.count();
  return count > room ? { read: [], unread: count } : { read: await query.execute(), unread: 0 };
}

function effectsOf(affected: readonly Referring[]): DeleteEffect[] {
  const counts = new Map<Referrer, number>();
  for (const { referrer, rows, unread } of affected) {
    counts.set(referrer, (counts.get(referrer) ?? 0) + rows.length + unread);
  }
  return [...counts].flatMap(([{ onDelete, model, fields }, count]) => {
    const kind = onDelete === "restrict" || onDelete === "noAction" ? "block" : onDelete;
    return count > 0 ? { kind, table: model, fields, count } : [];
  });
}

import type { ColumnChanges, DroppedColumn, Fill } from "../../../changes/changes.js";
import type { Pair } from "../../../changes/pair-up.js";
import { step, type Step } from "../../../changes/step.js";
import {
  databaseDefault,
  qualifiedName,
  type Column,
  type Snapshot,
  type Table,
} from "../../../snapshot/index.js";
import { addStep, dropStep, fillStep } from "../../shared/column-steps.js";
import { Guards, type GuardSpelling } from "../../shared/guards.js";
import { collatedType } from "../../shared/standard-ddl.js";
import { describeChanged } from "../../shared/summaries.js";
import { later } from "../batch.js";
import { columnDefinition, columnSql, ddl, defaultConstraint } from "../columns.js";
import { sqlserverSql } from "../sql/index.js";
import { quoteName } from "../sql/literals.js";
import type { Work } from "./make-way.js";
import { alterColumn, rebuildStep, replaceColumn, update, type Shape } from "./replace.js";

const STAND_IN = "dsm_stand_in";

const GUARD_SPELLING: GuardSpelling = {
  text: (value) => value,
  // Without the lock, a row could be written between a guard and the change that it guards.
  anyRow: (_, source, filter) => `SELECT 1 FROM ${source} WITH (TABLOCKX, HOLDLOCK)${filter}`,
};

/** Keys, checks, indexes, defaults and computed columns that are in the way are gone by now. */
export function columnSteps(work: Work, snapshots: Pair<Snapshot>): Step[] {
  const { after: table, addedColumns, fills } = work;
  const steps = new ColumnSteps(table, snapshots);
  const stored = work.keptColumns.filter(({ after }) => !after.computed);
  const fillOf = (column: Column): Fill | undefined => fills.find((f) => f.column === column);
  const lacksDefault = ({ before, after }: ColumnChanges): boolean =>
    databaseDefault(after) !== undefined &&
    (!databaseDefault(before) || work.undefaulted.includes(before));
  const standIn = (summary: string, action: string): Step =>
    step(summary, stored.length > 0 ? [] : [ddl.alterTable(table.name, action)]);
  return [
    step(`Check the encrypted fields of ${table.model}.`, steps.guards.encryption(work)),
    standIn(`Keep a column in ${table.name}, which must have one.`, `ADD [${STAND_IN}] bit NULL`),
    ...work.droppedColumns.filter(({ column }) => !column.computed).map((c) => steps.drop(c)),
    ...stored.filter(({ aspects }) => aspects.length > 0).map((column) => steps.change(column)),
    ...addedColumns.filter((c) => !c.computed).map((column) => steps.add(column, fillOf(column))),
    standIn(`Drop the column that ${table.name} had meanwhile.`, `DROP COLUMN [${STAND_IN}]`),
    ...fills
      .filter(({ column, added, source }) => !column.computed && (source || !added))
      .map((fill) => steps.fill(fill)),
    ...stored.filter(lacksDefault).map(({ after }) => steps.giveDefault(after)),
    ...(work.isRebuilt ? [rebuildStep(table, snapshots.after, steps.guards)] : []),
    ...[...work.recomputed, ...addedColumns.filter((c) => c.computed)].map((c) => steps.add(c)),
  ];
}

class ColumnSteps {
  readonly guards: Guards;
  readonly #table: Table;
  readonly #snapshots: Pair<Snapshot>;

  constructor(table: Table, snapshots: Pair<Snapshot>) {
    this.#table = table;
    this.#snapshots = snapshots;
    this.guards = new Guards(sqlserverSql, table, GUARD_SPELLING);
  }

  drop(dropped: DroppedColumn): Step {
    return dropStep(this.#table, dropped, [ddl.dropColumn(this.#table.name, dropped.column.name)]);
  }

  /** A column that becomes required stays optional until `fill` is done with it. */
  change(changes: ColumnChanges): Step {
    const { before, after, converted, rewritten } = changes;
    const table = this.#table.name;
    const shape = this.#shape(after, before.nullable || after.nullable);
    const retyped = shape.type !== collatedType(columnSql(before, this.#snapshots.before));
    const isReplaced = (rewritten && retyped) || (before.auto && !after.auto);
    const known = ` WHERE ${quoteName(after.name)} IS NOT NULL`;
    const inPlace = [
      ...(rewritten ? [update(table, after.name, converted.value, known)] : []),
      ...(retyped || shape.nullable !== before.nullable ? [alterColumn(table, shape)] : []),
    ];
    const statements = [
      ...this.guards.conversion(changes),
      ...(isReplaced ? replaceColumn(table, shape, converted.value) : inPlace),
    ];
    return step(describeChanged(this.#table, changes), statements, {
      locks: isReplaced || rewritten || retyped,
    });
  }

  /** A column that has to be filled starts out bare, and `fill` completes it. */
  add(column: Column, fill?: Fill): Step {
    const table = this.#table.name;
    const first = fill?.source ? { ...column, nullable: true, default: undefined } : column;
    const value = databaseDefault(first);
    const definition = columnDefinition(table, first, this.#snapshots.after);
    // Without these words, existing rows get a null wherever they can hold one.
    const suffix = value && first.nullable ? " WITH VALUES" : "";
    const statement = ddl.alterTable(table, `ADD ${definition}${suffix}`);
    const statements = [
      ...(fill && !fill.source ? this.guards.shortfall(fill) : []),
      column.computed ? later(statement) : statement,
    ];
    return addStep(this.#table, column, statements, first);
  }

  fill(fill: Fill): Step {
    const { column, added } = fill;
    return fillStep(this.#table, fill, [
      ...ddl.fillRows(this.#table.name, fill, this.#snapshots.after).map(later),
      ...this.guards.shortfall(fill, quoteName(column.name)),
      ...(column.nullable ? [] : [alterColumn(this.#table.name, this.#shape(column, false))]),
      ...(added ? this.giveDefault(column).statements : []),
    ]);
  }

  giveDefault(column: Column): Step {
    const table = this.#table.name;
    const value = columnSql(column, this.#snapshots.after).default;
    const action =
      value && `ADD ${defaultConstraint(table, column.name, value)} FOR ${quoteName(column.name)}`;
    const statements = action ? [ddl.alterTable(table, action)] : [];
    return step(`Give ${qualifiedName(this.#table, column)} its default.`, statements);
  }

  #shape(column: Column, nullable: boolean): Shape {
    const type = collatedType(columnSql(column, this.#snapshots.after));
    return { name: column.name, type, nullable };
  }
}

import type { ColumnChanges, DroppedColumn, Fill, TableChanges } from "../../../changes/changes.js";
import { step, type Guard, type Statement, type Step } from "../../../changes/step.js";
import {
  databaseDefault,
  qualifiedName,
  type Column,
  type Snapshot,
  type Table,
} from "../../../snapshot/index.js";
import { addStep, dropStep, fillStep } from "../../shared/column-steps.js";
import { Guards } from "../../shared/guards.js";
import { collatedType } from "../../shared/standard-ddl.js";
import { describeChanged } from "../../shared/summaries.js";
import { columnDefinition, columnSql, ddl, IDENTITY } from "../columns.js";
import { commentIfAny } from "../objects.js";
import { postgresSql } from "../sql/index.js";

const { quoteName, quoteText } = postgresSql;

/** Keys, checks and indexes that are in the way are gone by now, and come back afterwards. */
export function columnSteps(changes: TableChanges, snapshot: Snapshot): Step[] {
  const steps = new ColumnSteps(changes.after, snapshot);
  const { droppedColumns, addedColumns, keptColumns, fills } = changes;
  const isComputed = ({ column }: DroppedColumn): boolean => column.computed !== undefined;
  const fillOf = (column: Column): Fill | undefined => fills.find((f) => f.column === column);
  const changed = keptColumns.filter(({ aspects }) => aspects.length > 0);
  // A computed column pins the columns that it reads, so it goes first and comes last.
  return [
    steps.checkEncryption(changes),
    ...droppedColumns.filter(isComputed).map((dropped) => steps.drop(dropped)),
    ...changed.filter((c) => c.aspects.includes("computed")).map((c) => steps.stopComputing(c)),
    ...droppedColumns.filter((dropped) => !isComputed(dropped)).map((c) => steps.drop(c)),
    ...changed.map((column) => steps.change(column)),
    ...addedColumns.filter((c) => !c.computed).map((column) => steps.add(column, fillOf(column))),
    ...fills.filter(({ added, source }) => source || !added).map((fill) => steps.fill(fill)),
    ...changed.filter((c) => c.after.auto && !c.before.auto).map((c) => steps.number(c.after)),
    ...addedColumns.filter((column) => column.computed).map((column) => steps.add(column)),
  ];
}

class ColumnSteps {
  readonly #table: Table;
  readonly #snapshot: Snapshot;
  readonly #guards: Guards;

  constructor(table: Table, snapshot: Snapshot) {
    this.#table = table;
    this.#snapshot = snapshot;
    this.#guards = new Guards(postgresSql, table);
  }

  checkEncryption(changes: TableChanges): Step {
    const guards = this.#locked(this.#guards.encryption(changes));
    return step(`Check the encrypted fields of ${this.#table.model}.`, guards);
  }

  drop(dropped: DroppedColumn): Step {
    const { column, successor } = dropped;
    return dropStep(this.#table, dropped, [
      ...(successor ? [this.#noOtherIndex(successor)] : []),
      ddl.dropColumn(this.#table.name, column.name),
    ]);
  }

  stopComputing({ after }: ColumnChanges): Step {
    return step(`Keep the values that ${qualifiedName(this.#table, after)} has now.`, [
      this.#alter(after, "DROP EXPRESSION"),
    ]);
  }

  change(changes: ColumnChanges): Step {
    const { before, after, aspects, converted, rewritten } = changes;
    const sql = columnSql(after, this.#snapshot);
    const retyped = aspects.includes("type");
    const redefaulted = retyped || aspects.includes("default");
    const using = rewritten ? ` USING ${converted.value}` : "";
    const actions = [
      before.auto && !after.auto && "DROP IDENTITY",
      databaseDefault(before) && (retyped || !sql.default) && "DROP DEFAULT",
      retyped && `TYPE ${collatedType(sql)}${using}`,
      redefaulted && sql.default && `SET DEFAULT ${sql.default}`,
      after.nullable && !before.nullable && "DROP NOT NULL",
    ];
    const statements = [
      ...(converted.setUp ?? []),
      ...this.#locked(this.#guards.conversion(changes)),
      ...actions.flatMap((action) => (action ? this.#alter(after, action) : [])),
      ...(converted.tearDown ?? []),
    ];
    return step(describeChanged(this.#table, changes), statements, {
      mayFail: retyped && before.collation !== after.collation,
      locks: retyped && !onlyLengthens(changes),
    });
  }

  /** A column that has to be filled starts out bare, and `fill` completes it. */
  add(column: Column, fill?: Fill): Step {
    const first = fill?.source ? { ...column, nullable: true, default: undefined } : column;
    const statements = [
      ...(fill && !fill.source ? this.#guards.shortfall(fill) : []),
      ddl.alterTable(this.#table.name, `ADD COLUMN ${columnDefinition(first, this.#snapshot)}`),
      ...commentIfAny("COLUMN", [this.#table.name, column.name], column.doc),
    ];
    return addStep(this.#table, column, statements, first);
  }

  fill(fill: Fill): Step {
    const { column, added } = fill;
    const fallback = added && columnSql(column, this.#snapshot).default;
    return fillStep(this.#table, fill, [
      ...ddl.fillRows(this.#table.name, fill, this.#snapshot),
      ...this.#guards.shortfall(fill, quoteName(column.name)),
      ...(fallback ? [this.#alter(column, `SET DEFAULT ${fallback}`)] : []),
      ...(column.nullable ? [] : [this.#alter(column, "SET NOT NULL")]),
    ]);
  }

  number(column: Column): Step {
    const table = quoteName(this.#table.name);
    const sequence = `pg_get_serial_sequence(${quoteText(table)}, ${quoteText(column.name)})`;
    const highest = `max(${quoteName(column.name)})`;
    return step(`Number ${qualifiedName(this.#table, column)} from past its highest value.`, [
      this.#alter(column, `ADD ${IDENTITY}`),
      `SELECT setval(${sequence}, ${highest}) FROM ${table} HAVING ${highest} > 0`,
    ]);
  }

  /** DROP COLUMN takes indexes along without a word, and the new column would lack them. */
  #noOtherIndex(column: Column): Guard {
    return this.#guards.about(
      column,
      "has to be made anew, which would drop an index that is not in the schema. " +
        "Drop that index first, and create it again afterwards.",
      [
        "SELECT objid::regclass::text AS value FROM pg_depend",
        "JOIN pg_index ON indexrelid = objid AND classid = 'pg_class'::regclass",
        "JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid",
        `WHERE attrelid = ${quoteText(quoteName(this.#table.name))}::regclass ` +
          `AND attname = ${quoteText(column.name)} LIMIT 1`,
      ].join("\n"),
    );
  }

  /** Without the lock, a row could be written between a guard and the change that it guards. */
  #locked(guards: readonly Guard[]): Statement[] {
    return guards.length === 0 ? [] : [`LOCK TABLE ${quoteName(this.#table.name)}`, ...guards];
  }

  #alter(column: Column, action: string): string {
    return ddl.alterTable(this.#table.name, `ALTER COLUMN ${quoteName(column.name)} ${action}`);
  }
}

/** PostgreSQL then changes only its catalogue. */
function onlyLengthens({ before, after, converted, rewritten }: ColumnChanges): boolean {
  const isString = before.type.kind === "string" && before.collation === after.collation;
  return isString && !rewritten && converted.unfit.length === 0;
}

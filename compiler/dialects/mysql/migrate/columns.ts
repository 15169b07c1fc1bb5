import type {
  Changes,
  ColumnChanges,
  DroppedColumn,
  Fill,
  TableChanges,
} from "../../../changes/changes.js";
import { step, type Statement, type Step } from "../../../changes/step.js";
import { databaseDefault, type Column } from "../../../snapshot/index.js";
import { addStep, dropStep, fillStep } from "../../shared/column-steps.js";
import { needsValue, where } from "../../shared/guards.js";
import { describeChanged } from "../../shared/summaries.js";
import { columnDefinition, isStampedOnUpdate } from "../columns.js";
import { alterTable, readersLast } from "../objects.js";
import { mysqlSql } from "../sql/index.js";
import { fillValue } from "./future-rows.js";
import { guardsOf } from "./guards.js";
import { newKeyActions } from "./primary-key.js";

const { quoteName } = mysqlSql;

/** Holds a column's new values until one statement puts it in the column's place. */
const CONVERTED = "dsm_converted";
/** A table cannot be without columns. */
const STAND_IN = "`dsm_stand_in`";

/** Whatever is in the way is gone by now, computed columns too, and comes back afterwards. */
export function columnSteps(table: TableChanges, changes: Changes): Step[] {
  const steps = new ColumnSteps(table, changes);
  const { droppedColumns, addedColumns, keptColumns, fills } = table;
  const isEmptied = keptColumns.every(({ after }) => after.computed);
  return [
    ...(isEmptied ? [steps.standIn("Keep the rows in", `ADD COLUMN ${STAND_IN} INT`)] : []),
    ...droppedColumns.filter(({ column }) => !column.computed).map((c) => steps.drop(c)),
    ...keptColumns.filter(({ aspects }) => aspects.length > 0).map((c) => steps.change(c)),
    // A numbered column brings the key along, and so comes after the key's other columns.
    ...addedColumns
      .filter((column) => !column.computed)
      .toSorted((a, b) => Number(a.auto ?? false) - Number(b.auto ?? false))
      .map((column) => steps.add(column)),
    ...fills.map((fill) => steps.fill(fill)),
    ...readersLast(addedColumns)
      .filter((column) => column.computed)
      .map((column) => steps.add(column)),
    ...(isEmptied ? [steps.standIn("Drop the stand-in of", `DROP COLUMN ${STAND_IN}`)] : []),
  ];
}

class ColumnSteps {
  readonly #table: TableChanges;
  readonly #changes: Changes;

  constructor(table: TableChanges, changes: Changes) {
    this.#table = table;
    this.#changes = changes;
  }

  standIn(purpose: string, action: string): Step {
    return step(`${purpose} ${this.#table.after.name}, whose columns all go.`, this.#alter(action));
  }

  drop(dropped: DroppedColumn): Step {
    const { after } = this.#table;
    return dropStep(after, dropped, this.#alter(`DROP COLUMN ${quoteName(dropped.column.name)}`));
  }

  change(changes: ColumnChanges): Step {
    const { before, after, aspects, rewritten } = changes;
    const guards = guardsOf(this.#table.after).conversion(changes);
    // Until it is filled, the column goes on allowing null.
    const isUnfilled = before.nullable && !after.nullable;
    const next = this.#definition(
      isUnfilled ? { ...after, nullable: true, auto: undefined } : after,
    );
    const isLeftToFill = isUnfilled && !aspects.includes("type");
    const modify = isLeftToFill ? [] : this.#alter(`MODIFY COLUMN ${next}`);
    const statements = rewritten
      ? this.#rewrite(changes, guards, next)
      : guards.length === 0
        ? modify
        : this.#locked([...guards, ...modify]);
    return step(describeChanged(this.#table.after, changes), statements, {
      mayFail: aspects.includes("type") && before.collation !== after.collation,
      locks: aspects.includes("type") || aspects.includes("auto"),
    });
  }

  /** The server would give existing rows a zero or an empty text, so a column to fill starts bare. */
  add(column: Column): Step {
    const { after, fills } = this.#table;
    const isRandom = databaseDefault(column)?.kind === "uuid";
    const isFilled = fills.some((fill) => fill.column === column);
    const first = isFilled || isRandom ? bare(column) : column;
    const key = column.auto ? newKeyActions(this.#table) : [];
    const statements = this.#alter(
      `ADD COLUMN ${columnDefinition(first, this.#changes.after)}`,
      ...key,
    );
    if (isRandom && !isFilled) {
      // MySQL refuses to add a column whose default would differ on a replica.
      const source = { kind: "default", value: databaseDefault(column)! } as const;
      statements.push(this.#fillRows({ column, added: true, source, mayFallShort: false }));
      statements.push(...this.#alter(`MODIFY COLUMN ${this.#definition(column)}`));
    }
    return addStep(after, column, statements);
  }

  fill(fill: Fill): Step {
    const { column, added, source } = fill;
    const { after } = this.#table;
    const isComplete = column.nullable && !(added && databaseDefault(column));
    return fillStep(after, fill, [
      ...(source ? [this.#fillRows(fill)] : []),
      ...guardsOf(after).shortfall(fill, quoteName(column.name)),
      ...(isComplete ? [] : this.#alter(`MODIFY COLUMN ${this.#definition(column)}`)),
    ]);
  }

  #rewrite({ after, converted }: ColumnChanges, guards: Statement[], next: string): Statement[] {
    const [name, beside] = [quoteName(after.name), quoteName(CONVERTED)];
    const holder = this.#definition({ ...bare(after), name: CONVERTED, doc: undefined });
    return [
      ...this.#alter(`ADD COLUMN ${holder} AFTER ${name}`),
      ...this.#locked([
        ...guards,
        this.#update(CONVERTED, converted.value, []),
        ...this.#alter(`DROP COLUMN ${name}`, `CHANGE COLUMN ${beside} ${next}`),
      ]),
    ];
  }

  #fillRows(fill: Fill): string {
    const { name } = fill.column;
    const rows = [`${quoteName(name)} IS NULL`, ...needsValue(fill, mysqlSql)];
    return this.#update(name, fillValue(fill, this.#changes.after), rows);
  }

  /** A run that carries on after it does it again, for the rows that were written meanwhile. */
  #update(column: string, value: string, rows: readonly string[]): string {
    const stamped = this.#table.keptColumns
      .filter(({ before, after }) => isStampedOnUpdate(before) || isStampedOnUpdate(after))
      .filter(({ after }) => after.name !== column)
      .map(({ after }) => `, ${quoteName(after.name)} = ${quoteName(after.name)}`);
    const assignments = `${quoteName(column)} = ${value}${stamped.join("")}`;
    const table = quoteName(this.#table.after.name);
    return `-- dsm:repeatable\nUPDATE ${table} SET ${assignments}${where(rows)}`;
  }

  /** Without the lock, a row could be written between a guard and the change that it guards. */
  #locked(statements: readonly Statement[]): Statement[] {
    return [
      `LOCK TABLES ${quoteName(this.#table.after.name)} WRITE`,
      ...statements,
      "UNLOCK TABLES",
    ];
  }

  /** A column cannot be numbered until it is the key, so a new key does that itself. */
  #definition(column: Column): string {
    const awaitsKey = this.#table.keys.added.length > 0;
    return columnDefinition(
      awaitsKey ? { ...column, auto: undefined } : column,
      this.#changes.after,
    );
  }

  #alter(...actions: string[]): string[] {
    return alterTable(this.#table.after.name, actions);
  }
}

function bare(column: Column): Column {
  return { ...column, nullable: true, default: undefined, auto: undefined };
}

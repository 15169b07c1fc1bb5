import { columnsOf, condition, constantOf, partColumns } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ReferentialAction } from "../../schema/schema.js";
import { shorten } from "../../schema/shorten.js";
import {
  byName,
  named,
  type Check,
  type Column,
  type ForeignKey,
  type Table,
} from "../../snapshot/index.js";
import { layoutOnce } from "../shared/layout-once.js";

/** What text or bytes of no declared length can hold in a key, a reference or an index. */
export const KEYED_LENGTH = 255;
/** Longer text is kept outside the row, whose columns share 65,535 bytes. */
export const LONGEST_VARCHAR = 768;

/** What every primary key is called. */
export const KEY_NAME = "PRIMARY";

export const TYPE_CHECK_SUFFIX = "_type";
export const REQUIRED_CHECK_SUFFIX = "_required";

/** The calls that are printed as a comparison, or as their author wrote them. */
const PREDICATES = ["contains", "starts_with", "ends_with", "sql"];

const KEEP_LENGTH = ["lower", "upper", "trim", "ltrim", "rtrim", "substr"];

/** The snapshot as MySQL can hold it. Tables and columns keep their names and their order. */
export const layout = layoutOnce((snapshot) => {
  const tables = byName(snapshot.tables);
  return snapshot.tables.map((table) => layTable(table, tables));
});

/** What the checker refuses is left out: a snapshot from before the target was added may have it. */
function layTable(table: Table, tables: ReadonlyMap<string, Table>): Table {
  const foreignKeys = table.foreignKeys.map((key) => ({
    ...inTargetOrder(key, tables.get(key.table)),
    onDelete: actionOf(key.onDelete),
    onUpdate: actionOf(key.onUpdate),
    deferred: false,
  }));
  const indexes = table.indexes
    .filter(
      ({ method, parts }) => !method && parts.every(({ expression }) => isIndexable(expression)),
    )
    // An index of all the rows serves whatever one of some of them would.
    .map((index) => (index.unique ? index : { ...index, where: undefined }));
  for (const key of foreignKeys) {
    if (hasIndexUnder({ key: table.key, indexes }, key.columns)) continue;
    const parts = key.columns.map((name) => ({
      expression: read(named(table.columns, name)),
      descending: false,
    }));
    indexes.push({ name: key.name, unique: false, parts });
  }
  const keyed = new Set([...(table.key?.columns ?? []), ...indexes.flatMap(partColumns)]);
  const uncheckable = new Set([
    ...foreignKeys.filter(writesColumns).flatMap((key) => key.columns),
    ...table.columns.filter(({ auto }) => auto).map(({ name }) => name),
  ]);
  const checks = [
    ...table.columns.flatMap((column) => typeCheck(table, column)),
    ...table.checks.map((check) => ({ ...check, expression: asPredicate(check.expression) })),
  ].filter(({ expression }) => !columnsOf(expression).some((name) => uncheckable.has(name)));
  return {
    ...table,
    columns: table.columns.map((column) => layColumn(column, keyed.has(column.name))),
    key: table.key && { ...table.key, name: KEY_NAME },
    indexes,
    checks,
    foreignKeys,
  };
}

/** InnoDB checks at once under NO ACTION too, so RESTRICT is no different. */
function actionOf(action: ReferentialAction): ReferentialAction {
  return action === "cascade" || action === "setNull" ? action : "noAction";
}

function isIndexable({ type }: Expression): boolean {
  return type.kind !== "json" && type.kind !== "list";
}

function layColumn(column: Column, isKeyed: boolean): Column {
  // MariaDB does not let a generated column say NOT NULL, so a check does.
  const laid = column.computed ? { ...column, nullable: true } : column;
  const { type, native } = column;
  // As `collation: database` spells text of no length.
  if (isKeyed && native?.mysql === "longtext") {
    return { ...laid, native: { mysql: `varchar(${KEYED_LENGTH})` } };
  }
  if (!isKeyed || native?.mysql !== undefined) return laid;
  if (type.kind === "bytes") return { ...laid, native: { mysql: `VARBINARY(${KEYED_LENGTH})` } };
  if (type.kind !== "string") return laid;
  return { ...laid, type: { kind: "string", length: type.length ?? KEYED_LENGTH } };
}

/** MySQL takes no mere value, such as a column or a CASE, for a check: its error 3812. */
function asPredicate(expression: Expression): Expression {
  const isPredicate =
    expression.kind === "operation" ||
    (expression.kind === "call" && PREDICATES.includes(expression.name));
  return isPredicate ? expression : condition("<>", expression, constantOf(false, expression.type));
}

type Named = Pick<Table, "name">;

/** On MySQL all tables' checks share a namespace, in which `a_b` + `c` must not meet `a` + `b_c`. */
export function ownCheckName(table: Named, column: Named, suffix: string): string {
  return shorten(`dsm_${table.name}.${column.name}`, suffix);
}

/** The check that holds a column to its type, where the SQL type does not. */
function typeCheck(table: Table, column: Column): Check[] {
  const { type, native, encrypted, computed } = column;
  if (computed && !column.nullable) {
    const expression = condition("not", condition("isNull", read(column)));
    return [{ name: ownCheckName(table, column, REQUIRED_CHECK_SUFFIX), expression }];
  }
  if (native?.mysql !== undefined || encrypted || computed) return [];
  const name = ownCheckName(table, column, TYPE_CHECK_SUFFIX);
  if (type.kind === "bool") {
    const values = [false, true].map((value) => constantOf(value, type));
    return [{ name, expression: condition("in", read(column), ...values) }];
  }
  if (type.kind !== "string" || (type.length ?? 0) <= LONGEST_VARCHAR) return [];
  const int = { kind: "int" } as const;
  const operands = [read(column)];
  const length: Expression = { kind: "call", name: "length", operands, type: int, nullable: true };
  return [{ name, expression: condition("<=", length, constantOf(type.length ?? 0, int)) }];
}

function read({ name, type, nullable, collation }: Column): Expression {
  return { kind: "column", column: name, type, nullable, collation };
}

/** InnoDB wants the columns in the order of the index that they point at. */
function inTargetOrder(key: ForeignKey, target: Table | undefined): ForeignKey {
  if (!target || key.columns.length === 1) return key;
  const order = orderings(target).find(
    (columns) =>
      columns.length === key.columns.length &&
      key.targetColumns.every((name) => columns.includes(name)),
  );
  if (!order) return key;
  const targetColumns = order.map((name) => name!);
  const columns = targetColumns.map((name) => key.columns[key.targetColumns.indexOf(name)]!);
  return { ...key, columns, targetColumns };
}

type Indexed = Pick<Table, "key" | "indexes">;

export function hasIndexUnder(table: Indexed, columns: readonly string[]): boolean {
  return orderings(table).some((order) => columns.every((name, place) => order[place] === name));
}

function orderings({ key, indexes }: Indexed): (readonly (string | undefined)[])[] {
  const orders = indexes.filter(({ where }) => !where).map(partColumns);
  return key ? [key.columns, ...orders] : orders;
}

/** An action of the foreign key changes its own columns, which no check may then read. */
export function writesColumns({
  onDelete,
  onUpdate,
}: Pick<ForeignKey, "onDelete" | "onUpdate">): boolean {
  return onDelete.startsWith("set") || onUpdate.startsWith("set") || onUpdate === "cascade";
}

/** How many characters of a text expression an index holds. */
export function indexedLength(expression: Expression): number {
  const { type } = expression;
  if (type.kind === "string" && type.length !== undefined) return type.length;
  const isBounded = expression.kind === "call" && KEEP_LENGTH.includes(expression.name);
  return isBounded ? indexedLength(expression.operands[0]!) : KEYED_LENGTH;
}

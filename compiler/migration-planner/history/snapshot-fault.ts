import { nodesOf } from "../../schema/expression-tools.js";
import { enumNameOf, expressionsOf, type Snapshot, type Table } from "../../snapshot/index.js";

/** Gives the path, from the value, to the first thing that is missing or of the wrong kind. */
type Shape = (value: unknown) => string | undefined;

function test(holds: (value: unknown) => boolean): Shape {
  return (value) => (holds(value) ? undefined : "");
}

function among(...values: readonly unknown[]): Shape {
  return test((value) => values.includes(value));
}

function optional(shape: Shape): Shape {
  return (value) => (value === undefined ? undefined : shape(value));
}

function list(shape: Shape): Shape {
  return (value) => {
    if (!Array.isArray(value)) return "";
    for (let index = 0; index < value.length; index++) {
      const fault = shape(value[index]);
      if (fault !== undefined) return `[${index}]${fault}`;
    }
    return undefined;
  };
}

function record(shapes: Readonly<Record<string, Shape>>): Shape {
  return (value) => {
    if (typeof value !== "object" || value === null) return "";
    for (const key in shapes) {
      const fault = shapes[key]!((value as Record<string, unknown>)[key]);
      if (fault !== undefined) return `.${key}${fault}`;
    }
    return undefined;
  };
}

function kindOf(value: unknown): unknown {
  return (value as { kind?: unknown } | null | undefined)?.kind;
}

/** A union whose members are told apart by `kind`. */
function oneOf(shapes: Readonly<Record<string, Shape>>): Shape {
  const byKind = new Map<unknown, Shape>(Object.entries(shapes));
  return (value) => (byKind.get(kindOf(value)) ?? (() => ".kind"))(value);
}

const text = test((value) => typeof value === "string");
const flag = test((value) => typeof value === "boolean");
const count = test((value) => Number.isInteger(value) && (value as number) >= 0);
const present = test((value) => value !== undefined);
const names = list(text);

const SIMPLE = "int long bigint float bool uuid bytes datetime date time json".split(" ");
const type: Shape = oneOf({
  ...Object.fromEntries(SIMPLE.map((kind) => [kind, present])),
  string: record({ length: optional(count) }),
  decimal: record({ precision: count, scale: count }),
  enum: record({ name: text }),
  list: record({ element: (value) => type(value) }),
});

const child: Shape = (value) => expression(value);
const expression: Shape = oneOf({
  column: record({ type, column: text }),
  constant: record({ type, value: present }),
  operation: record({ type, operator: text, operands: list(child) }),
  call: record({ type, name: text, operands: list(child) }),
  cast: record({ type, operand: child }),
  case: record({
    type,
    branches: list(record({ when: child, then: child })),
    otherwise: optional(child),
  }),
});

const column = record({
  name: text,
  field: names,
  type,
  nullable: flag,
  doc: optional(text),
  default: optional(
    oneOf({
      constant: record({ value: present }),
      now: present,
      uuid: record({ version: count }),
      sql: record({ text }),
    }),
  ),
  computed: optional(expression),
  backfill: optional(expression),
  was: optional(list(test((value) => value === null || typeof value === "string"))),
  native: optional(record({})),
  stored: optional(among("iso", "sqlText", "epochMillis", "epochSeconds")),
  cipherLabel: optional(text),
  group: optional(record({ depth: count, required: flag })),
});

const documentType = record({
  name: text,
  fields: list(record({ name: text, type, values: optional(names), nullable: flag })),
  variants: optional(names),
});

const action = among("cascade", "restrict", "setNull", "setDefault", "noAction");

const table = record({
  name: text,
  model: text,
  doc: optional(text),
  columns: list(column),
  key: optional(record({ name: text, columns: names })),
  indexes: list(
    record({
      name: text,
      unique: flag,
      parts: list(record({ expression })),
      where: optional(expression),
    }),
  ),
  checks: list(record({ name: text, expression })),
  foreignKeys: list(
    record({
      name: text,
      columns: names,
      table: text,
      targetColumns: names,
      onDelete: action,
      onUpdate: action,
    }),
  ),
  search: optional(record({ name: text, columns: names, key: names })),
});

const file = record({
  parents: names,
  enums: list(
    record({ name: text, sqlName: text, members: list(record({ name: text, value: text })) }),
  ),
  types: optional(list(documentType)),
  tables: list(table),
  views: list(record({ name: text, sql: record({}), reads: names })),
});

/** What is wrong with a parsed `snapshot.json`, if anything is. */
export function snapshotFault(content: unknown): string | undefined {
  const path = file(content);
  if (path !== undefined) return `has nothing valid at \`${path.slice(1)}\``;
  const { enums, tables } = content as Snapshot;
  const enumNames = new Set(enums.map(({ name }) => name));
  for (const item of tables) {
    const missing = missingFrom(item, enumNames);
    if (missing !== undefined) return `lacks \`${missing}\`, which the table \`${item.name}\` uses`;
  }
  return undefined;
}

function missingFrom(owner: Table, enumNames: ReadonlySet<string>): string | undefined {
  const nodes = expressionsOf(owner).flatMap(nodesOf);
  const usedEnums = [...owner.columns, ...nodes].flatMap((item) => enumNameOf(item.type) ?? []);
  const usedColumns = nodes.flatMap((node) => (node.kind === "column" ? node.column : []));
  return (
    usedEnums.find((name) => !enumNames.has(name)) ??
    usedColumns.find((name) => !owner.columns.some((other) => other.name === name))
  );
}

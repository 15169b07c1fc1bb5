import type {
  CatalogForeignKey,
  CatalogIndex,
  CatalogIndexPart,
  CatalogTable,
} from "../contracts/catalog.js";
import type { Spelling } from "../contracts/inspector.js";
import { byName } from "../snapshot/index.js";
import { columnProblems } from "./compare-columns.js";
import { hasInstead, type Drift } from "./findings.js";

export interface Comparison {
  readonly spelling: Spelling;
  readonly needsConstraintNames: boolean;
  readonly drift: Drift;
}

/** One kind of thing that a table has several of. */
interface Part<T> {
  readonly kind: string;
  describe(item: T): string;
  same(expected: T, found: T): boolean | Promise<boolean>;
  /** Whether one that is the same but for its name will do. */
  anyName(found: T): boolean;
}

export async function compareTables(
  expected: CatalogTable,
  found: CatalogTable,
  comparison: Comparison,
): Promise<void> {
  const { spelling, needsConstraintNames } = comparison;
  const table = expected.name;
  const anyName = (): boolean => !needsConstraintNames;
  await compareColumns(expected, found, comparison);
  compareKeys(expected, found, comparison);
  await compareParts(table, expected.indexes, found.indexes, comparison, {
    kind: "index",
    describe: describeIndex,
    same: (a, b) => sameIndex(a, b, table, spelling),
    anyName: (index) => anyName() && index.constraint === true,
  });
  await compareParts(table, expected.checks, found.checks, comparison, {
    kind: "check",
    describe: ({ expression }) => `(${expression})`,
    same: (a, b) => spelling.sameExpression(a.expression, b.expression, { table }),
    anyName,
  });
  await compareParts(table, expected.foreignKeys, found.foreignKeys, comparison, {
    kind: "foreign key",
    describe: describeForeignKey,
    same: (a, b) => describeForeignKey(a) === describeForeignKey(b),
    anyName,
  });
}

async function compareColumns(
  expected: CatalogTable,
  found: CatalogTable,
  { spelling, drift }: Comparison,
): Promise<void> {
  const table = expected.name;
  // SQLite lets a key that does not say NOT NULL hold null, which no schema can ask for.
  const left = byName(
    found.columns.map((column) =>
      found.key?.columns.includes(column.name) ? { ...column, nullable: false } : column,
    ),
  );
  for (const column of expected.columns) {
    const { name } = column;
    const live = left.get(name);
    left.delete(name);
    const problems = live ? await columnProblems(column, live, table, spelling) : ["is missing"];
    for (const problem of problems)
      drift.differences.push({ kind: "column", table, name, problem });
  }
  for (const name of left.keys()) {
    drift.differences.push({ kind: "column", table, name, problem: "is not in the schema" });
  }
}

function compareKeys(expected: CatalogTable, found: CatalogTable, comparison: Comparison): void {
  const [wanted, actual] = [expected, found].map(({ key }) => {
    const name = comparison.needsConstraintNames ? `${key?.name} ` : "";
    return key && `${name}(${key.columns.join(", ")})`;
  });
  if (wanted === actual) return;
  const problem = hasInstead("primary key", actual, wanted);
  comparison.drift.differences.push({ kind: "table", name: expected.name, problem });
}

async function compareParts<T extends { readonly name?: string }>(
  table: string,
  expected: readonly T[],
  found: readonly T[],
  { drift }: Comparison,
  part: Part<T>,
): Promise<void> {
  const { kind } = part;
  const left = new Set(found);
  const unpaired: T[] = [];
  const report = (item: T, problem: string): void => {
    drift.differences.push({ kind, table, name: item.name ?? part.describe(item), problem });
  };

  for (const item of expected) {
    const namesake = item.name !== undefined && found.find(({ name }) => name === item.name);
    if (!namesake) {
      unpaired.push(item);
      continue;
    }
    left.delete(namesake);
    if (await part.same(item, namesake)) continue;
    report(item, `is ${part.describe(namesake)}, expected ${part.describe(item)}`);
  }
  for (const item of unpaired) {
    const twin = await findAsync(left, (other) => part.same(item, other));
    if (twin) left.delete(twin);
    if (!twin) report(item, "is missing");
    else if (!part.anyName(twin)) report(item, `is called ${twin.name}`);
  }
  for (const item of left) {
    drift.unmanaged.push({ kind, table, name: item.name ?? part.describe(item) });
  }
}

async function findAsync<T>(
  items: Iterable<T>,
  test: (item: T) => boolean | Promise<boolean>,
): Promise<T | undefined> {
  for (const item of items) if (await test(item)) return item;
  return undefined;
}

async function sameIndex(
  expected: CatalogIndex,
  found: CatalogIndex,
  table: string,
  spelling: Spelling,
): Promise<boolean> {
  const same = (a = "TRUE", b = "TRUE"): Promise<boolean> =>
    spelling.sameExpression(a, b, { table });
  const samePart = async (a: CatalogIndexPart, b?: CatalogIndexPart): Promise<boolean> => {
    if (a.descending !== b?.descending || b.collation !== undefined) return false;
    if (a.column !== undefined && b.column !== undefined) return a.column === b.column;
    return same(a.expression, b.expression);
  };
  if (expected.unique !== found.unique || expected.parts.length !== found.parts.length)
    return false;
  if (expected.method !== found.method || expected.operators !== found.operators) return false;
  if (found.traits.length > 0) return false;
  for (const [position, part] of expected.parts.entries()) {
    if (!(await samePart(part, found.parts[position]))) return false;
  }
  return same(expected.where, found.where);
}

function describeIndex({ unique, method, operators, parts, where, traits }: CatalogIndex): string {
  const list = parts.map(({ column, expression, collation, descending }) =>
    words(column ?? expression, collation && `collate ${collation}`, descending && "desc"),
  );
  return words(
    unique && "unique",
    method,
    `(${list.join(", ")})`,
    operators,
    where && `where ${where}`,
    ...traits.map((trait) => `[${trait}]`),
  );
}

function describeForeignKey(key: CatalogForeignKey): string {
  return words(
    `(${key.columns.join(", ")}) to ${key.table} (${key.targetColumns.join(", ")})`,
    key.onDelete !== "noAction" && `onDelete: ${key.onDelete}`,
    key.onUpdate !== "noAction" && `onUpdate: ${key.onUpdate}`,
    key.deferred && "deferred",
  );
}

function words(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

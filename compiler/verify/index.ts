import { OWN_PREFIX, type Executor } from "../../runtime/for-compiler.js";
import { toolsOf, type Dialect } from "../contracts/dialect.js";
import { byName, type Snapshot } from "../snapshot/index.js";
import { searchDifferences } from "./compare-searches.js";
import { compareTables } from "./compare-tables.js";
import { viewProblem } from "./compare-views.js";
import { expectedCatalog } from "./expected-catalog.js";
import { hasInstead, type Drift } from "./findings.js";
import { respellTables } from "./respell-tables.js";

export * from "./findings.js";

/** Compares a live database with what `snapshot` describes. It only reads. */
export async function findDrift(
  executor: Executor,
  dialect: Dialect,
  snapshot: Snapshot,
): Promise<Drift> {
  const { inspector } = await toolsOf(dialect);
  const expected = expectedCatalog(dialect.layout?.(snapshot) ?? snapshot, dialect);
  const stored = await inspector.introspect(executor);
  const found = (await inspector.ignoresTableCase?.(executor))
    ? respellTables(stored, expected)
    : stored;
  const spelling = inspector.spelling(executor);
  const drift: Drift = { differences: [], unmanaged: [] };

  /** Notes what only one side has, and gives the rest in pairs. */
  function pair<T extends { readonly name: string }>(
    kind: string,
    wanted: readonly T[],
    actual: readonly T[],
  ): (readonly [T, T])[] {
    const left = byName(actual);
    const pairs = wanted.flatMap((item) => {
      const live = left.get(item.name);
      left.delete(item.name);
      if (!live) drift.differences.push({ kind, name: item.name, problem: "is missing" });
      return live ? [[item, live] as const] : [];
    });
    for (const name of left.keys()) drift.unmanaged.push({ kind, name });
    return pairs;
  }

  const enums = inspector.hasEnumTypes ? expected.enums : [];
  for (const [wanted, actual] of pair("enum", enums, found.enums)) {
    const [has, needs] = [actual, wanted].map(({ values }) => JSON.stringify(values));
    if (has === needs) continue;
    const problem = hasInstead("values", has, needs);
    drift.differences.push({ kind: "enum", name: wanted.name, problem });
  }
  const { needsConstraintNames } = inspector;
  for (const [wanted, actual] of pair("table", expected.tables, found.tables)) {
    await compareTables(wanted, actual, { spelling, needsConstraintNames, drift });
  }
  for (const [wanted, actual] of pair("view", expected.views, found.views)) {
    const problem = await viewProblem(wanted, actual, executor, spelling);
    if (problem) drift.differences.push({ kind: "view", name: wanted.name, problem });
  }
  const rest = [...drift.unmanaged, ...found.others];
  return {
    differences: [...drift.differences, ...searchDifferences(snapshot, dialect, rest)],
    unmanaged: rest.filter(({ name }) => !name.startsWith(OWN_PREFIX)),
  };
}

import type { CatalogColumn } from "../contracts/catalog.js";
import type { Spelling } from "../contracts/inspector.js";
import { hasInstead } from "./findings.js";

export async function columnProblems(
  expected: CatalogColumn,
  found: CatalogColumn,
  table: string,
  spelling: Spelling,
): Promise<string[]> {
  const same = (a = "NULL", b = "NULL"): Promise<boolean> =>
    spelling.sameExpression(a, b, { table, type: expected.type });
  const problems: string[] = [];
  if (!(await spelling.sameType(expected.type, found.type))) {
    problems.push(hasInstead("type", found.type || undefined, expected.type));
  } else if (!spelling.sameCollation(expected.collation, found.collation)) {
    problems.push(hasInstead("collation", found.collation, expected.collation));
  }
  if (expected.nullable !== found.nullable) {
    problems.push(
      found.nullable ? "allows null, expected NOT NULL" : "is NOT NULL, expected to allow null",
    );
  }
  if (!(await same(expected.default, found.default))) {
    problems.push(hasInstead("default", found.default, expected.default));
  }
  if (!(await same(expected.computed, found.computed))) {
    problems.push(hasInstead("formula", found.computed, expected.computed));
  }
  if (expected.auto && !found.auto) problems.push("is not numbered by the database");
  // Any integer key of SQLite's is a rowid, asked for or not.
  if (!expected.auto && found.auto && found.auto !== "rowid") {
    problems.push("is numbered by the database, expected not to be");
  }
  return problems;
}

import { constantOf } from "../../../schema/expression-tools.js";
import { hasSubquery } from "../../../schema/query-tools.js";
import type { Join, Statement } from "../../../schema/query-tree.js";

const outputs = [{ name: "one", expression: constantOf(1, { kind: "int" }) }];
const ONE_ROW: Join = {
  kind: "inner",
  alias: "dsm_before",
  source: {
    kind: "select",
    with: [],
    body: { kind: "core", distinct: false, outputs, from: [], groupBy: [] },
    orderBy: [],
  },
};

/**
 * A subquery in `SET` would see the rows that the update has already changed. With a `FROM`, SQLite
 * works out every new value first.
 */
export function readingOldRows(statement: Statement): Statement {
  if (statement.kind !== "update" || statement.from.length > 0) return statement;
  const looksAround = statement.set.some(({ value }) => hasSubquery(value));
  return looksAround ? { ...statement, from: [ONE_ROW] } : statement;
}

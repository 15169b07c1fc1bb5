import type { Executor } from "../../runtime/for-compiler.js";
import type { CatalogView } from "../contracts/catalog.js";
import type { Spelling } from "../contracts/inspector.js";
import { nativeText } from "../schema/native-text.js";
import { hasInstead } from "./findings.js";

export async function viewProblem(
  expected: CatalogView,
  found: CatalogView,
  executor: Executor,
  spelling: Spelling,
): Promise<string | undefined> {
  // A view that was adopted holds a native text as it stands, without our naming of its columns.
  const isSame =
    (await spelling.sameQuery(expected.sql, found.sql)) ||
    (await spelling.sameQuery(nativeText(expected.sql), nativeText(found.sql)));
  if (!isSame) return "has another query";
  if (found.columns.length === 0) return "cannot be read";
  // Two queries that do the same may still name their columns differently.
  const sql = `SELECT * FROM (\n${expected.sql}\n) AS expected LIMIT 0`;
  const { columns } = await executor.describe({ sql, writes: false }, []);
  const [has, needs] = [found.columns, columns].map(
    (list) => `(${list.map(({ name }) => name).join(", ")})`,
  );
  return has === needs ? undefined : hasInstead("columns", has, needs);
}

import { selectObjects, type Executor } from "../../../runtime/for-compiler.js";
import { append } from "../../util/collections.js";

/** The rows of a query, by the value of their `owner` column. */
export async function selectByOwner<Row>(
  executor: Executor,
  sql: string,
): Promise<(owner: string) => Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of await selectObjects<Row & { owner: string }>(executor, sql)) {
    append(groups, row.owner, row);
  }
  return (owner) => groups.get(owner) ?? [];
}

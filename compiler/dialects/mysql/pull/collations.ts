import type { Catalog, CatalogColumn } from "../../../contracts/catalog.js";
import type { Collation } from "../../../schema/types.js";
import { collationName } from "../sql/text.js";

/** Ours have a name for each server. */
function isOurs(name: string, collation?: "nocase"): boolean {
  return collationName(collation)
    .split(/[\s`]+/)
    .includes(name);
}

/** The collation that most columns have, unless that is the one they would get anyway. */
export function commonCollation({ tables }: Catalog): string | undefined {
  const counts = new Map<string, number>();
  for (const { collation } of tables.flatMap(({ columns }) => columns)) {
    if (collation === undefined || isOurs(collation, "nocase")) continue;
    counts.set(collation, (counts.get(collation) ?? 0) + 1);
  }
  const [name] = [...counts].toSorted((a, b) => b[1] - a[1])[0] ?? [];
  return name === undefined || isOurs(name) ? undefined : name;
}

/** What `@collate` must say, if anything, where `common` is the setting `mysqlCollation`. */
export function ownCollation(
  { collation }: CatalogColumn,
  common: string | undefined,
): Collation | undefined {
  if (collation === undefined || (common ? collation === common : isOurs(collation)))
    return undefined;
  return isOurs(collation, "nocase") ? "nocase" : { mysql: collation };
}

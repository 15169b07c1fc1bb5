import type { DescribedResult } from "../contracts/connection.js";
import { QueryError } from "../errors.js";
import type { RawRow } from "../values/codec.js";
import type { PreparedQuery } from "./prepare.js";

/** PostgreSQL folds a bare name to lower case, and a field's column is its snake_case. */
function loosely(name: string): string {
  return name.toLowerCase().replace(/[_.]/g, "");
}

/** Puts the columns of hand-written SQL in the declared order: by name, or else as they come. */
export function reordering(
  { definition, row }: PreparedQuery,
  { columns }: Pick<DescribedResult, "columns">,
): (raws: readonly RawRow[]) => readonly RawRow[] {
  const given = columns.map(({ name }) => loosely(name));
  const declared = row!.columns.map(({ name }) => name);
  const positions = declared.map((name) => given.indexOf(loosely(name)));
  const isMisplaced = positions.some((position, index) => position >= 0 && position !== index);
  if (!isMisplaced && given.length === declared.length) return (raws) => raws;
  if (!positions.includes(-1)) return (raws) => raws.map((raw) => positions.map((at) => raw[at]));
  const names = columns.map(({ name }) => name).join(", ");
  throw new QueryError(
    `${definition.name} declares the columns (${declared.join(", ")}), but its SQL gives (${names}).`,
  );
}

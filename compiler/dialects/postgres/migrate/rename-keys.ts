import type { Converted } from "../../../changes/conversion.js";
import { staleKeys, type KeyRenames } from "../../../changes/key-renames.js";
import { quoteText } from "../sql/literals.js";

const FUNCTION = '"dsm_rename_keys"';

/** USING cannot hold a subquery, but it can call a function that does. */
export function renameKeys(column: string, renames: KeyRenames): Converted {
  return {
    value: `${FUNCTION}(${column})`,
    unfit: [],
    setUp: [
      `CREATE FUNCTION ${FUNCTION}(jsonb) RETURNS jsonb STRICT\nRETURN (${renamed("$1", renames, 1)})`,
    ],
    tearDown: [`DROP FUNCTION ${FUNCTION}(jsonb)`],
  };
}

function renamed(value: string, renames: KeyRenames, level: number): string {
  const alias = `level${level}`;
  const within = (inner: KeyRenames): string => renamed(`${alias}.value`, inner, level + 1);
  let select: string;
  if (renames.kind === "array") {
    const items = `jsonb_array_elements(${value}) WITH ORDINALITY AS ${alias} (value, place)`;
    select = `coalesce(jsonb_agg(${within(renames.items)} ORDER BY ${alias}.place), '[]') FROM ${items}`;
  } else {
    const { members } = renames;
    const byKey = (arms: readonly string[], otherwise: string): string =>
      arms.length === 0 ? otherwise : `CASE ${alias}.key ${arms.join(" ")} ELSE ${otherwise} END`;
    const keys = members.map(({ from, to }) => `WHEN ${quoteText(from)} THEN ${quoteText(to)}`);
    const values = members.flatMap(({ from, inner }) =>
      inner ? `WHEN ${quoteText(from)} THEN ${within(inner)}` : [],
    );
    const stale = staleKeys(members).map(quoteText).join(", ");
    select =
      `coalesce(jsonb_object_agg(${byKey(keys, `${alias}.key`)}, ${byKey(values, `${alias}.value`)}), '{}')\n` +
      `  FROM jsonb_each(${value}) AS ${alias}${stale && ` WHERE ${alias}.key NOT IN (${stale})`}`;
  }
  return `CASE jsonb_typeof(${value}) WHEN '${renames.kind}' THEN (\n  SELECT ${select}) ELSE ${value} END`;
}

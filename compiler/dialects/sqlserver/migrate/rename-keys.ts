import type { Converted } from "../../../changes/conversion.js";
import { staleKeys, type KeyRenames } from "../../../changes/key-renames.js";
import { castTo, sql } from "../../shared/sql/fragment.js";
import { jsonString } from "../sql/json.js";
import { quoteText, TEXT } from "../sql/literals.js";
import { BINARY } from "../sql/text.js";

export function renameKeys(column: string, renames: KeyRenames): Converted {
  return { value: renamed(column, renames, 1), unfit: [] };
}

/** The JSON is written anew from what OPENJSON finds in it. */
function renamed(value: string, renames: KeyRenames, level: number): string {
  const [item, part] = [`[dsm_item_${level}]`, `[dsm_part_${level}]`];
  const [key, held] = [`${item}.[key]`, `${item}.[value]`];
  const spelled = (arms: readonly string[]): string =>
    `CASE WHEN ${item}.[type] = 0 THEN N'null' WHEN ${item}.[type] = 1 THEN ${jsonString(sql(held)).text} ` +
    `${[...arms, `ELSE ${held}`].join(" ")} END`;
  let rows = `OPENJSON(${value}) AS ${item}`;
  let text: string;
  if (renames.kind === "array") {
    text = spelled([`WHEN ${item}.[type] > 3 THEN ${renamed(held, renames.items, level + 1)}`]);
  } else {
    const { members } = renames;
    const keys = members.map(({ from, to }) => `WHEN ${quoteText(from)} THEN ${quoteText(to)}`);
    const newKey = sql(`CASE ${key} ${keys.join(" ")} ELSE ${key} END COLLATE ${BINARY}`);
    const values = members.flatMap(({ from, inner }) =>
      inner ? `WHEN ${key} = ${quoteText(from)} THEN ${renamed(held, inner, level + 1)}` : [],
    );
    text = `${jsonString(newKey).text} + N':' + ${spelled(values)}`;
    const stale = staleKeys(members).map(quoteText).join(", ");
    if (stale) rows += ` WHERE ${key} NOT IN (${stale})`;
  }
  // An aggregate cannot hold a subquery, but it can read a table that does.
  const parts = `(SELECT ${key}, ${castTo(TEXT, text).text} AS [dsm_text] FROM ${rows}) AS ${part}`;
  const order =
    renames.kind === "array" ? ` WITHIN GROUP (ORDER BY CAST(${part}.[key] AS int))` : "";
  const joined = `ISNULL((\n  SELECT STRING_AGG(${part}.[dsm_text], N',')${order} FROM ${parts}), N'')`;
  const [open, close] = renames.kind === "array" ? "[]" : "{}";
  const isOfKind = `ISJSON(${value}, ${renames.kind.toUpperCase()}) = 1`;
  return `CASE WHEN ${isOfKind} THEN N'${open}' + ${joined} + N'${close}' ELSE ${value} END`;
}

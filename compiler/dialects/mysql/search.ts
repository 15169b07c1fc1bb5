// The columns of a FULLTEXT index decide whether it minds case and accents, so it is over a hidden
// copy of them that minds neither. The database keeps that in step, with no trigger.
import type { Search } from "../../schema/search.js";
import { call, sql } from "../shared/sql/fragment.js";
import { INVISIBLE, quoteName } from "./sql/literals.js";
import { collate } from "./sql/text.js";

export function createSearch(table: string, { name, columns }: Search): string[] {
  const texts = columns.map((column) => collate(sql(quoteName(column))));
  // InnoDB alone takes an underscore for a letter.
  const document = call("replace", call("concat_ws", "' '", ...texts), "'_'", "' '");
  const column = quoteName(name);
  return [
    [
      `ALTER TABLE ${quoteName(table)}`,
      `  ADD COLUMN ${column} LONGTEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_520_ci`,
      `    GENERATED ALWAYS AS (${document.text}) STORED ${INVISIBLE},`,
      `  ADD FULLTEXT INDEX ${column} (${column})`,
    ].join("\n"),
  ];
}

export function dropSearch(table: string, { name }: Search): string[] {
  const column = quoteName(name);
  return [`ALTER TABLE ${quoteName(table)} DROP INDEX ${column}, DROP COLUMN ${column}`];
}

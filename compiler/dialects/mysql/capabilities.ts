import type { Capabilities } from "../../contracts/capabilities.js";
import type { ColumnField, Settings } from "../../schema/schema.js";
import type { Collation } from "../../schema/types.js";
import { isUnfitName, UNFIT_NAME } from "./names.js";
import { refusals } from "./refusals.js";

const INTEGERS = ["tinyint", "smallint", "mediumint", "int", "integer", "bigint"];

/** What both MySQL 8 and MariaDB allow, from their manuals' pages on InnoDB's limits. */
export const mysqlCapabilities: Capabilities = {
  displayName: "MySQL",
  maxColumns: 1017,
  maxIndexParts: 16,
  maxDecimalPrecision: 65,
  // Text that is too long for a VARCHAR is a LONGTEXT with a check.
  maxStringLength: 1_000_000_000,
  maxEnumValueBytes: 255,
  trimsEnumValues: true,
  unindexableTypes: ["json"],
  uncollatedText: (length, isList) => {
    if (isList) return undefined;
    return length === undefined ? "longtext" : `varchar(${length})`;
  },
  usualCollation,
  indexNamesPerTable: true,
  secondDigits: ({ native }) =>
    native?.mysql === undefined ? undefined : Number(/\((\d)\)/.exec(native.mysql)?.[1] ?? 0),
  autoOutsideLoneKey: false,
  autoLeadsKey: true,
  autoTypes: INTEGERS.flatMap((type) => [type, `${type} unsigned`, `${type} unsigned zerofill`]),
  computedInKey: false,
  computedReadsComputed: true,
  reservedPrefixes: [],
  reservedColumns: ["db_row_id", "db_trx_id", "db_roll_ptr", "fts_doc_id"],
  builtInTypeNames: [],
  unfitViewName: (name) => isUnfitName(name) && UNFIT_NAME,
  refusals,
  search: {
    tokenizers: ["unicode61"],
    languages: ["simple", "english"],
  },
};

const TAKES_COLLATION =
  /^((var)?char|\w*text|enum|set)\b(?!.*\b(collate|charset|character set) \w+$)/i;

/** The field's collation under the setting `mysqlCollation`. */
function usualCollation(field: ColumnField, settings: Settings): Collation | undefined {
  const { type, native, collation, encrypted } = field;
  const mysql = settings.mysqlCollation;
  const isText = (type.kind === "string" || type.kind === "enum") && !encrypted;
  if (mysql === undefined || !isText || collation === "nocase") return collation;
  return TAKES_COLLATION.test(native?.mysql ?? "text") ? { mysql, ...collation } : collation;
}

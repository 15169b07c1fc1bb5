import type { Capabilities } from "../../contracts/capabilities.js";
import { isUnfitName, UNFIT_NAME } from "./names.js";
import { refusals } from "./refusals.js";
import { usualCollation } from "./usual-collation.js";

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

import type { Capabilities } from "../../contracts/capabilities.js";
import { refusals } from "./refusals.js";
import { MAX_PRECISION } from "./sql/literals.js";

/** From "Maximum capacity specifications for SQL Server" and the pages on CREATE TABLE. */
export const sqlserverCapabilities: Capabilities = {
  displayName: "SQL Server",
  scriptsOnly: true,
  maxColumns: 1024,
  maxIndexParts: 32,
  maxDecimalPrecision: MAX_PRECISION,
  // Text that is too long for an nvarchar(n) is an nvarchar(max) with a check.
  maxStringLength: 1_000_000_000,
  maxEnumValueBytes: 450,
  unindexableTypes: ["json"],
  indexNamesPerTable: true,
  autoOutsideLoneKey: true,
  autoTypes: ["tinyint", "smallint", "int", "integer", "bigint"],
  computedInKey: true,
  computedReadsComputed: false,
  // Such a table would be a temporary one.
  reservedPrefixes: ["#"],
  reservedColumns: [],
  builtInTypeNames: [],
  refusals,
};

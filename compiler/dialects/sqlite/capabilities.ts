import type { Capabilities } from "../../contracts/capabilities.js";
import { affinityOf } from "./affinity.js";

/** From sqlite.org/limits.html, autoinc.html and gencol.html. */
export const sqliteCapabilities: Capabilities = {
  displayName: "SQLite",
  maxColumns: 2000,
  maxIndexParts: 2000,
  // Wide decimals are text, whose sort key counts its digits in four places.
  maxDecimalPrecision: 9999,
  maxStringLength: 1_000_000_000,
  maxEnumValueBytes: Infinity,
  // JSON is kept as text, so equal documents with their keys in another order would differ.
  unindexableTypes: ["json"],
  // A column that others have made holds whatever they write.
  secondDigits: ({ native, stored = "iso" }) =>
    native?.sqlite !== undefined || stored !== "iso" ? Infinity : undefined,
  numbersAmongText({ native }) {
    const affinity = affinityOf(native?.sqlite ?? "TEXT");
    if (affinity === "TEXT") return undefined;
    return affinity === "BLOB" ? "apart" : "converted";
  },
  autoOutsideLoneKey: false,
  autoTypes: ["integer"],
  computedInKey: false,
  computedReadsComputed: true,
  reservedPrefixes: ["sqlite_"],
  reservedColumns: [],
  builtInTypeNames: [],
  search: {
    tokenizers: ["unicode61", "trigram"],
    languages: ["simple", "english"],
  },
};

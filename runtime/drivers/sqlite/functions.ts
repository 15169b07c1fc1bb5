import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { decimalPartsOf } from "../../values/check-scalars.js";
import { decimalDecoder } from "../../values/codec.js";
import { decimalSortKey, fromUnits, toUnits } from "../../values/decimal.js";
import { lowerCase } from "../../values/lower-case.js";

interface Total {
  units: bigint;
  scale: number;
}

function unitsOf(value: unknown, scale: number): bigint {
  if (typeof value === "bigint" && scale === 0) return value;
  // Where the units lead back to the same double, they are its decimal, found without any text.
  if (typeof value === "number" && scale <= 15) {
    const units = Math.round(value * 10 ** scale);
    if (Math.abs(units) < 1e15 && units / 10 ** scale === value) return BigInt(units);
  }
  return toUnits(decimalPartsOf(decimalDecoder(scale)(value)), scale);
}

/** For the runtime's own statements. DDL never uses these, so any tool can write to the file. */
export function registerFunctions(database: SqliteHandle): void {
  const define = (name: string, body: (text: string) => unknown): void => {
    database.function(name, { deterministic: true, safeIntegers: true }, (value: unknown) =>
      value === null ? null : body(String(value)),
    );
  };
  define("dsm_decimal_key", (text) => decimalSortKey(decimalPartsOf(text)));
  // SQLite's own lower() knows only ASCII.
  define("dsm_lower", lowerCase);
  // SQLite's own reading of a float can be off in the last bit.
  define("dsm_number", Number);

  // dsm_sum(value, scale): the exact sum of decimals or integers, as text.
  database.aggregate<Total | null>("dsm_sum", {
    deterministic: true,
    safeIntegers: true,
    varargs: true,
    start: null,
    step(total, ...[value, places]: unknown[]) {
      if (value === null) return total;
      const scale = Number(places);
      return { units: (total?.units ?? 0n) + unitsOf(value, scale), scale };
    },
    result: (total) => total && fromUnits(total.units, total.scale),
  });
}

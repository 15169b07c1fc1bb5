import type { OpenSqlite, SqliteHandle } from "../../contracts/sqlite-handle.js";
import { parseType } from "../../definitions/column-types.js";
import { decimalPartsOf } from "../../values/check-scalars.js";
import { decimalDecoder, type Codec } from "../../values/codec.js";
import { decimalSortKey, fromUnits, toUnits } from "../../values/decimal.js";
import { InvalidValue } from "../../values/invalid-value.js";
import { lowerCase } from "../../values/lower-case.js";
import { microsecondCodecs } from "../../values/microseconds.js";
import { sqliteCodec } from "./codecs.js";
import { asFromFile, isSameValue } from "./lookalikes.js";
import { registerQueryFunctions } from "./query-functions.js";
import { fineInstant } from "./unrounded.js";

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

const codecs = new Map<string, Codec>();

/** Whether a stored value, once read, is written as `given`. `type` is as `spellType` has it. */
function readsAs(stored: unknown, given: unknown, type: string): boolean {
  if (stored === null) return false;
  if (!codecs.has(type)) codecs.set(type, sqliteCodec(parseType(type)!));
  const { encode, decode } = codecs.get(type)!;
  // A large integer is rounded, unless the statement that reads it has a `bigint` field too.
  const raws = typeof stored === "bigint" ? [stored, Number(stored)] : [stored];
  try {
    const values = raws
      .map(decode)
      .flatMap((value) => [asFromFile(value, undefined), asFromFile(value, stored)]);
    return values.some((value) => isSameValue(encode(value), given));
  } catch (error) {
    if (error instanceof InvalidValue) return false;
    throw error;
  }
}

/** In UTC, with six decimals. */
function instantOrNull(text: string): unknown {
  try {
    return microsecondCodecs.iso.decode(text);
  } catch (error) {
    if (error instanceof InvalidValue) return null;
    throw error;
  }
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
  define("dsm_text", String);
  define("dsm_instant", instantOrNull);
  define("dsm_fine_instant", fineInstant);
  database.function(
    "dsm_reads_as",
    { deterministic: true, safeIntegers: true },
    (stored: unknown, given: unknown, type: string) => Number(readsAs(stored, given, type)),
  );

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

/** A handle that has the functions which our SQL calls. */
export function openHandle(open: OpenSqlite, path: string, readonly = false): SqliteHandle {
  const database = open(path, readonly);
  registerFunctions(database);
  registerQueryFunctions(database);
  return database;
}

// A server compares a BIT column with a parameter of bytes as if they spelt a number in digits. A
// hexadecimal literal is a number beside such a column, and bytes beside any other.
import { codeTokens } from "../../sql-text/tokens.js";
import { toHex } from "../../values/hex.js";
import { mysqlSyntax } from "./sql-syntax.js";

const WIDEST = 8;

export interface Spelt {
  readonly sql: string;
  readonly values: readonly unknown[];
  /** The text holds values, so it is not worth keeping prepared. */
  readonly once: boolean;
}

export const BIT_COLUMN_SQL =
  "select 1 from information_schema.columns where table_schema = database() and data_type = 'bit' limit 1";

export function mayBeBits(value: unknown): boolean {
  return value instanceof Uint8Array && value.length > 0 && value.length <= WIDEST;
}

/** Whether it may be a BIT that a double cannot hold. */
export function mayBeWideBits(value: unknown): boolean {
  if (!mayBeBits(value) || (value as Uint8Array).length < WIDEST - 1) return false;
  return BigInt(bitsLiteral(value)) > Number.MAX_SAFE_INTEGER;
}

export function bitsLiteral(value: unknown): string {
  return `0x${toHex(value as Uint8Array)}`;
}

export function mayCompareBits({ sql, values }: Spelt): boolean {
  return values.some(mayBeBits) && !sql.startsWith("insert into");
}

export function withBitsSpelt({ sql, values }: Spelt): Spelt {
  const places = codeTokens(sql, mysqlSyntax).filter(({ text }) => text === "?");
  let [spelt, end] = ["", 0];
  places.forEach((place, at) => {
    const value = values[at];
    if (!mayBeBits(value)) return;
    spelt += `${sql.slice(end, place.start)} ${bitsLiteral(value)} `;
    end = place.end;
  });
  const bound = values.filter((value) => !mayBeBits(value));
  return { sql: spelt + sql.slice(end), values: bound, once: true };
}

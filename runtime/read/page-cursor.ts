import { platform } from "../contracts/platform.js";
import { QueryError } from "../errors.js";
import { fromHex, toHex } from "../values/hex.js";

// A cursor is `<base64url of a JSON array>.<checksum>`. It holds the driver's own values, so a
// position is exact even where a column is finer than its field. It is neither secret nor signed.

function checksum(body: string, order: string): string {
  return platform.toBase64(platform.sha256(`${order}\n${body}`), "base64url").slice(0, 11);
}

/** `order` says which model and ordering the cursor is good for. */
export function writeCursor(values: readonly unknown[], order: string): string {
  const json = JSON.stringify(
    values.map((value) => {
      if (typeof value === "bigint") return { bigint: String(value) };
      if (typeof value === "number" && !Number.isFinite(value)) return { float: String(value) };
      return value instanceof Uint8Array ? { bytes: toHex(value) } : value;
    }),
  );
  const body = platform.toBase64(new TextEncoder().encode(json), "base64url");
  return `${body}.${checksum(body, order)}`;
}

function bodyOf(cursor: unknown): string {
  return String(cursor).split(".")[0] ?? "";
}

export function isCursorFor(cursor: unknown, order: string): boolean {
  const body = bodyOf(cursor);
  return cursor === `${body}.${checksum(body, order)}`;
}

export function readCursor(
  cursor: unknown,
  order: string,
  length: number,
  model: string,
): unknown[] {
  const values = isCursorFor(cursor, order) ? parse(bodyOf(cursor)) : undefined;
  if (values?.length === length) return values;
  throw new QueryError("This page cursor is damaged, or is from a query with another order.", {
    model,
  });
}

function parse(body: string): unknown[] | undefined {
  try {
    const values = JSON.parse(new TextDecoder().decode(platform.fromBase64(body))) as unknown[];
    return values.map((value) => {
      if (typeof value !== "object" || value === null) return value;
      const { bigint, bytes, float } = value as Partial<Record<string, string>>;
      if (float !== undefined) return Number(float);
      return bigint === undefined ? fromHex(bytes) : BigInt(bigint);
    });
  } catch {
    return undefined;
  }
}

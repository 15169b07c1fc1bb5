import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { isRecord, type Row } from "../../util/objects.js";
import { malformed, Refused } from "../refused.js";

export const MEGABYTE = 1 << 20;

/** Room for a file of 15 MB in a `bytes` field. */
const LARGEST_ACTION = 32 * MEGABYTE;

/** Stops at `limit` bytes, whatever length the request claims. */
export async function* limited(
  request: IncomingMessage,
  limit: number,
): AsyncGenerator<Buffer, void> {
  const tooLarge = new Refused(
    413,
    `This is too large to send: the limit is ${limit / MEGABYTE} MB.`,
  );
  if (Number(request.headers["content-length"]) > limit) throw tooLarge;
  let size = 0;
  // The request stays open, so that the refusal can still be sent.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > limit) throw tooLarge;
    yield chunk;
  }
}

export async function readBody(request: IncomingMessage): Promise<Row> {
  if (!request.headers["content-type"]?.startsWith("application/json")) {
    throw new Refused(415, "The request must be JSON.");
  }
  return parseObject(await text(limited(request, LARGEST_ACTION)));
}

export function parseObject(json: string | null): Row {
  let value: unknown;
  try {
    value = JSON.parse(json ?? "");
  } catch {
    malformed("it is not valid JSON");
  }
  return isRecord(value) ? value : malformed("it is not an object");
}

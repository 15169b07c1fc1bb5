import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { isRecord, type Row } from "../../../../runtime/for-compiler.js";
import { malformed, Refused } from "../refused.js";

export const MEGABYTE = 1 << 20;

/** Room for a file of 15 MB in a `bytes` field. */
const LARGEST_ACTION = 32 * MEGABYTE;
/** Well past what any field takes, and well short of what would overflow the stack. */
const DEEPEST_REQUEST = 1000;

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
  if (!isRecord(value)) malformed("it is not an object");
  checkNesting(value);
  return value;
}

function checkNesting(request: Row): void {
  let level: object[] = [request];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > DEEPEST_REQUEST) malformed(`it is nested more than ${DEEPEST_REQUEST} levels deep`);
    level = level.flatMap((each) =>
      Object.values(each).filter(
        (item): item is object => typeof item === "object" && item !== null,
      ),
    );
  }
}

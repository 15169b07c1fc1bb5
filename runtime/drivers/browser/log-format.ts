// The log of commits beside a database's file, as docs/limits.md describes it.
import { ConnectionError } from "../../errors.js";
import { BLOCK, type Changes } from "../../platform/web/sqlite/image.js";

export const HEADER_BYTES = 16;

const MAGIC = "dsmclog";
const VERSION = 1;
/** Its number of blocks and the file's size, and at its end the checksum. */
const FRAME_BYTES = 16;
const ENTRY_BYTES = 4 + BLOCK;

/** Its random half is in every checksum, so a new header voids all the commits after it. */
export function newHeader(): Uint8Array {
  const header = crypto.getRandomValues(new Uint8Array(HEADER_BYTES));
  header.set([...new TextEncoder().encode(MAGIC), VERSION]);
  return header;
}

export function checkHeader(header: Uint8Array, name: string): void {
  const isOurs = new TextDecoder().decode(header.subarray(0, MAGIC.length)) === MAGIC;
  const version = header[MAGIC.length];
  if (isOurs && version === VERSION) return;
  const problem = isOurs ? `is in format ${version}, which needs a newer dsmc` : "is damaged";
  throw new ConnectionError(`The stored database ${name} ${problem}.`);
}

export function writeFrame(header: Uint8Array, { size, blocks }: Changes): Uint8Array {
  const frame = new Uint8Array(FRAME_BYTES + blocks.size * ENTRY_BYTES);
  const view = viewOf(frame);
  view.setUint32(0, blocks.size, true);
  view.setUint32(4, size / 512, true);
  let at = 8;
  for (const [number, block] of blocks) {
    view.setUint32(at, number, true);
    frame.set(block, at + 4);
    at += ENTRY_BYTES;
  }
  view.setBigUint64(at, checksum(header, frame.subarray(0, at)), true);
  return frame;
}

/** Stops at a frame that is not whole, whose commit never returned. */
export function* readFrames(header: Uint8Array, log: Uint8Array): Generator<[Changes, number]> {
  const view = viewOf(log);
  for (let start = 0; start + FRAME_BYTES <= log.length;) {
    const end = start + 8 + view.getUint32(start, true) * ENTRY_BYTES;
    if (end + 8 > log.length) return;
    if (view.getBigUint64(end, true) !== checksum(header, log.subarray(start, end))) return;
    const blocks = new Map<number, Uint8Array>();
    for (let at = start + 8; at < end; at += ENTRY_BYTES) {
      blocks.set(view.getUint32(at, true), log.subarray(at + 4, at + ENTRY_BYTES));
    }
    yield [{ size: view.getUint32(start + 4, true) * 512, blocks }, end + 8 - start];
    start = end + 8;
  }
}

function checksum(header: Uint8Array, bytes: Uint8Array): bigint {
  const view = viewOf(bytes);
  let low = viewOf(header).getInt32(8, true);
  let high = viewOf(header).getInt32(12, true);
  for (let at = 0; at < bytes.length; at += 4) {
    low = (low + high + view.getInt32(at, true)) | 0;
    high = (high + low) | 0;
  }
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

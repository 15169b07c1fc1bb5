import { createHash } from "node:crypto";

/** PostgreSQL's limit. It holds for every target, so that adding one renames nothing. */
export const MAX_NAME_BYTES = 63;

export function byteLength(text: string): number {
  return Buffer.byteLength(text);
}

/** `stem` and `suffix` joined; where that is too long, the stem's end gives way to a hash. */
export function shorten(stem: string, suffix = ""): string {
  const whole = stem + suffix;
  return byteLength(whole) <= MAX_NAME_BYTES ? whole : withHash(stem, whole, suffix);
}

/** A name within the limit that differs for each `identity`. */
export function withHash(stem: string, identity: string, suffix: string): string {
  const hash = createHash("sha256").update(identity).digest("hex").slice(0, 8);
  const tail = `_${hash}${suffix}`;
  let room = MAX_NAME_BYTES - byteLength(tail);
  let kept = "";
  for (const character of stem) {
    room -= byteLength(character);
    if (room < 0) break;
    kept += character;
  }
  return kept + tail;
}

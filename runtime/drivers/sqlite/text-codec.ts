// A column that is not declared as text keeps numbers as numbers, and a `string` field shows them too.
import { BoundedCache } from "../../util/bounded-cache.js";
import { identity } from "../../util/objects.js";
import { plainCodec, type Codec } from "../../values/codec.js";
import { refuse } from "../../values/invalid-value.js";
import type { StringType } from "../../values/value-type.js";
import { textLookalikes } from "./lookalikes.js";

const REMEMBERED = 10_000;

const STAND_IN =
  "was read from a number, which its column keeps apart from the same digits as text. " +
  "Store the column's values as one type, and give the field that type";

export function textCodec(type: StringType): Codec {
  const { decode } = plainCodec(type);
  if (!type.numbers) {
    return {
      encode: identity,
      decode: (raw) => (typeof raw === "string" ? raw : decode(exact(raw))),
      lookalikes: textLookalikes,
    };
  }
  /** Texts that stand for a number, which the column would not find or store by them. */
  const standIns = new BoundedCache<unknown, true>(REMEMBERED);
  return {
    encode: identity,
    decode(raw) {
      const text = decode(raw);
      if (text === raw) return text;
      if (type.numbers === "apart" || !Number.isFinite(Number(raw))) standIns.set(text, true);
      return text;
    },
    lookalikes: {
      ...textLookalikes,
      misleads: (text) => (standIns.get(text) ? STAND_IN : textLookalikes.misleads!(text)),
    },
  };
}

/** Without `numbers`, a statement does not ask for whole 64-bit integers. */
function exact(raw: unknown): unknown {
  const isRounded = typeof raw === "number" && Math.abs(raw) >= 2 ** 53 && Math.abs(raw) <= 2 ** 63;
  return isRounded ? refuse("holds a number past 2^53. Pull and compile the schema again") : raw;
}

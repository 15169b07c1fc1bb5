import type { OwnCollations } from "../../shared/sql/dialect.js";
import { DEFAULT_COLLATION } from "../../shared/sql/own-collation.js";
import { characterSetOf } from "./text.js";

/** The server turns text into the character set of a higher rank. Any other has the rank 1. */
const RANKS: Readonly<Record<string, number>> = { ascii: 0, utf8: 2, utf8mb3: 2, utf8mb4: 3 };

const WIDE_UNICODE = /^(ucs2|utf16|utf32)/;

export const ownCollations: OwnCollations = {
  isAsked: ({ collation, mysqlCollation }) => collation === "database" || !!mysqlCollation,
  of({ collation, native, opaque }, isAsked) {
    if (!isAsked || collation === "nocase") return undefined;
    return collation?.mysql ?? (opaque || native?.mysql ? DEFAULT_COLLATION : undefined);
  },
  prevailing(a, b) {
    if ([a, b].some((name) => name === DEFAULT_COLLATION || WIDE_UNICODE.test(name)))
      return undefined;
    const [first, second] = [a, b].map((mysql) => characterSetOf({ mysql })) as [string, string];
    const [left, right] =
      first === second
        ? [a, b].map((name) => Number(name.endsWith("_bin")))
        : [first, second].map((set) => RANKS[set] ?? 1);
    return left === right ? undefined : left! > right! ? a : b;
  },
};

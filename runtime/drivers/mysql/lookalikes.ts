// Text travels as UTF-8. An older character set has bytes that stand for no character, which are
// read as a question mark, and some have two codes for one character.
import { sql, type Sql } from "../../sql-text/fragment.js";
import type { Lookalikes } from "../../values/codec.js";

const STAND_INS = "?\uFFFD";
const MATHEMATICAL = "√∠∩∪∫∵≒≡⊥";

/** The characters that have a second code. */
const DOUBLED: Readonly<Record<string, () => string>> = {
  armscii8: () => "'(),-.",
  cp932: () => MATHEMATICAL + ibmExtensions(),
  eucjpms: () => `${MATHEMATICAL}~№℡ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩ㈱`,
  sjis: () => "\\",
  ujis: () => "\\~",
};

/** Each is also among NEC's characters, or among the standard ones. */
function ibmExtensions(): string {
  const bytes: number[] = [];
  for (let code = 0xfa40; code <= 0xfc4b; code++) {
    const last = code & 0xff;
    if (last >= 0x40 && last <= 0xfc && last !== 0x7f) bytes.push(code >> 8, last);
  }
  return new TextDecoder("shift_jis").decode(Uint8Array.from(bytes));
}

export function bytesOf(text: Sql): Sql {
  return sql`convert(convert(${text} using utf8mb4) using binary)`;
}

export function textLookalikes(characterSet: string): Lookalikes {
  const suspects = STAND_INS + (DOUBLED[characterSet]?.() ?? "");
  const pattern = new RegExp(`[${suspects.replace(/[\\-]/g, "\\$&")}]`);
  const mayBeIn = (raw: unknown): boolean => typeof raw === "string" && pattern.test(raw);
  const isIn = (stored: Sql): Sql =>
    sql`convert(convert(convert(${stored} using utf8mb4) using ${sql.id(characterSet)}) using binary) <> convert(${stored} using binary)`;
  return {
    lossOf: () => undefined,
    existFor: mayBeIn,
    misleads: mayBeIn,
    // In a write, CONVERT fails on bytes that stand for no character, and a regular expression does not.
    readsAs: (stored, given) =>
      sql`${bytesOf(sql`regexp_replace(${stored}, '^', '')`)} = ${bytesOf(given)}`,
    unseen: { loss: `has ${characterSet} bytes that Unicode does not give back`, mayBeIn, isIn },
  };
}

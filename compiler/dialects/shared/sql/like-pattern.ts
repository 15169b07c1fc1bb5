import { Unsupported } from "../../../contracts/target-sql.js";
import type { Operation } from "./dialect.js";
import { call, type Sql } from "./fragment.js";
import { constantValue } from "./portable.js";

type Replacement = readonly [from: string, to: string];

/** How a database that is given no escape character spells a pattern. */
export interface PatternSyntax {
  /** From a pattern of `like`, in order. They leave no `[` but those that open a set of one. */
  readonly replacements: readonly Replacement[];
  /** From each wildcard, as it is by then, to the character that an escape makes of it. */
  readonly escaped: readonly Replacement[];
  readonly quoteText: (text: string) => string;
}

/** Stands for an escaped escape meanwhile. */
const PARKED = "[**]";

/** Drops the escapes of a known pattern, and has `spell` write each of its other characters. */
export function respellKnown(
  pattern: string,
  escape: string | undefined,
  spell: (character: string, isEscapedWildcard: boolean) => string,
): string {
  let escaped = false;
  return pattern.replace(/[^]/gu, (character) => {
    const isLiteral = escaped;
    escaped = !escaped && character === escape;
    return escaped ? "" : spell(character, isLiteral && "%_".includes(character));
  });
}

/** For a pattern that only the database will know. */
export function respellPattern(pattern: Sql, like: Operation, syntax: PatternSyntax): Sql {
  const escape = constantValue(like.operands[2]);
  if (escape && "[]*?%_".includes(escape)) {
    throw new Unsupported(`\`escape '${escape}'\` with a computed pattern here`, like);
  }
  const unescaping: Replacement[] = escape
    ? [
        [escape + escape, PARKED],
        ...syntax.escaped.map(([from, to]) => [escape + from, to] as const),
        [escape, ""],
        [PARKED, escape],
      ]
    : [];
  return [...syntax.replacements, ...unescaping].reduce(
    (text, pair) => call("replace", text, ...pair.map(syntax.quoteText)),
    pattern,
  );
}

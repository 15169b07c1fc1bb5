import type { SqlToken } from "../../../../runtime/for-compiler.js";
import { quoteText } from "../../shared/sql/fragment.js";
import { unquoteText } from "../sql/literals.js";

/** The server prints these under their other names. */
const RESPELLED: Readonly<Record<string, string>> = {
  ...{ lcase: "lower", ucase: "upper", char_length: "length", octet_length: "length" },
  ...{ mod: "%", div: "/" },
};

/** With no backslash escapes, and no character set before a string. */
export function standardTokens(tokens: readonly SqlToken[]): SqlToken[] {
  return tokens.flatMap((token, place) => {
    const { kind, text } = token;
    if (kind === "string") return { ...token, text: quoteText(unquoteText(text)) };
    if (kind !== "word") return token;
    if (text.startsWith("_") && tokens[place + 1]?.kind === "string") return [];
    const word = text.toLowerCase();
    return Object.hasOwn(RESPELLED, word) ? { ...token, text: RESPELLED[word]! } : token;
  });
}

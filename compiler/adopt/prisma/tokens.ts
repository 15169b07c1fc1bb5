import type { SourceFile } from "../../../grammar/index.js";
import { PrismaError } from "./syntax.js";

export interface Token {
  readonly kind: "name" | "string" | "number" | "symbol" | "doc" | "lineEnd" | "end";
  /** For a string or a doc comment, what it holds. */
  readonly text: string;
  readonly line: number;
}

const PATTERNS: readonly (readonly [Token["kind"] | "skipped", RegExp])[] = [
  ["lineEnd", /\n/y],
  ["doc", /\/\/\/.*|\/\*\*(?!\/)[^]*?\*\//y],
  ["skipped", /[^\S\n]+|\/\/.*|\/\*[^]*?\*\//y],
  ["string", /"(?:[^"\\\n]|\\.)*"/y],
  ["number", /-?\d+(?:\.\d+)?(?:e[+-]?\d+)?(?![\p{L}\p{N}_])/iuy],
  ["name", /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*/uy],
  ["symbol", /@@|[@{}()[\],:=?]/y],
];

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };

export function tokenize({ path, text }: SourceFile): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (let start = 0; start < text.length;) {
    const found = PATTERNS.find(([, pattern]) => {
      pattern.lastIndex = start;
      return pattern.test(text);
    });
    if (!found) {
      const problem =
        text[start] === '"'
          ? "this string is not closed"
          : `unexpected \`${[...text.slice(start, start + 2)][0]}\``;
      throw new PrismaError(`${path}:${line}: ${problem}`);
    }
    const [kind, { lastIndex }] = found;
    const written = text.slice(start, lastIndex);
    if (kind !== "skipped") tokens.push({ kind, text: contentOf(kind, written), line });
    line += written.split("\n").length - 1;
    start = lastIndex;
  }
  return [...tokens, { kind: "end", text: "", line }];
}

function contentOf(kind: Token["kind"], written: string): string {
  if (kind === "string") {
    return written
      .slice(1, -1)
      .replace(/\\(u[\da-fA-F]{4}|.)/g, (_, escape: string) =>
        escape.length > 1
          ? String.fromCharCode(parseInt(escape.slice(1), 16))
          : (ESCAPES[escape] ?? escape),
      );
  }
  if (kind !== "doc") return written;
  if (written.startsWith("///")) return written.replace(/^\/\/\/ ?/, "").trimEnd();
  return written
    .slice(3, -2)
    .replace(/^[ \t]*\*? ?/gm, "")
    .trim();
}

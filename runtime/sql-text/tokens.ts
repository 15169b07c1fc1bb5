export interface SqlToken {
  /** A `word` is a keyword or a bare name; a `name` is a quoted one. */
  readonly kind: "word" | "name" | "string" | "number" | "comment" | "symbol";
  /** As written, quotes included. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** What differs in how databases read SQL. The patterns are sticky. */
export interface SqlSyntax {
  readonly string: RegExp;
  readonly name: RegExp;
  /** Where it is not just whatever follows `--`. */
  readonly lineComment?: RegExp;
  /** A comment that some servers run. It is one symbol, and so part of its statement. */
  readonly executableComment?: RegExp;
  readonly nestedComments: boolean;
  /** Bodies hold bodies, so `hasBody` alone says whether one is still open. */
  readonly nestedBodies?: boolean;
  /** The client's command that sets what ends a statement, which is its first group. */
  readonly delimiterCommand?: RegExp;
  /** Whether a statement that starts with these tokens holds others, up to an END. */
  hasBody(tokens: readonly SqlToken[]): boolean;
}

const SPACE = /[ \t\n\r\f\v]*/y;
const LINE_COMMENT = /--[^\n\r]*/y;
const NUMBER = /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const WORD = /[A-Za-z_\x80-\uFFFF][\w$\x80-\uFFFF]*/y;
const OPERATOR = /<=|>=|<>|!=|==|\|\||::|->>?|<<|>>/y;

/** Never fails: a quote that is not closed is a symbol, for the database to complain about. */
export function tokenizeSql(sql: string, syntax: SqlSyntax): SqlToken[] {
  const patterns: readonly [SqlToken["kind"], RegExp][] = [
    ["comment", syntax.lineComment ?? LINE_COMMENT],
    ["string", syntax.string],
    ["name", syntax.name],
    ["number", NUMBER],
    ["word", WORD],
    ["symbol", OPERATOR],
  ];

  function scan(start: number): [SqlToken["kind"], number] {
    if (sql.startsWith("/*", start)) {
      const end = syntax.executableComment ? matchEnd(syntax.executableComment, sql, start) : start;
      return end > start ? ["symbol", end] : ["comment", commentEnd(sql, start, syntax)];
    }
    for (const [kind, pattern] of patterns) {
      const end = matchEnd(pattern, sql, start);
      if (end > start) return [kind, end];
    }
    return ["symbol", start + 1];
  }

  const tokens: SqlToken[] = [];
  for (let start = matchEnd(SPACE, sql, 0); start < sql.length;) {
    const [kind, end] = scan(start);
    tokens.push({ kind, text: sql.slice(start, end), start, end });
    start = matchEnd(SPACE, sql, end);
  }
  return tokens;
}

/** The tokens that carry meaning. */
export function codeTokens(sql: string, syntax: SqlSyntax): SqlToken[] {
  return tokenizeSql(sql, syntax).filter((token) => token.kind !== "comment");
}

/** `words` are in upper case. */
export function isWord(token: SqlToken | undefined, ...words: readonly string[]): boolean {
  return token?.kind === "word" && words.includes(token.text.toUpperCase());
}

/** The name that a token spells. SQLite takes a string for a name, too. */
export function unquote({ kind, text }: SqlToken): string {
  if (kind !== "name" && kind !== "string") return text;
  const quote = text.charAt(0);
  const inner = text.slice(1, -1);
  return quote === "[" ? inner : inner.replaceAll(quote + quote, quote);
}

function matchEnd(pattern: RegExp, sql: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(sql) ? pattern.lastIndex : start;
}

function commentEnd(sql: string, start: number, syntax: SqlSyntax): number {
  const marks = syntax.nestedComments ? /\/\*|\*\//g : /\*\//g;
  marks.lastIndex = start + 2;
  let depth = 1;
  for (let mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return sql.length;
}

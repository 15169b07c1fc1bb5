/** These start a declaration, and are written in lower case only. */
export const declarationWords = [
  ...["database", "store", "enum", "model", "single", "mixin", "type", "union", "scalar", "view"],
  ...["query", "seed"],
] as const;

/** Matched in any letter case. Like every keyword, each is also a name. */
export const sqlWords = [
  ...["select", "distinct", "all", "as", "from", "where", "group", "by", "having", "order"],
  ...["asc", "desc", "nulls", "first", "last", "limit", "offset", "union", "intersect", "except"],
  ...["with", "recursive", "deleted", "join", "inner", "left", "right", "full", "outer", "cross"],
  ...["natural", "on", "using", "window", "over", "filter", "partition", "rows", "range"],
  ...["groups", "unbounded", "preceding", "following", "current", "row", "insert", "into"],
  ...["values", "default", "conflict", "do", "nothing", "update", "set", "delete", "returning"],
  ...["and", "or", "not", "is", "in", "like", "ilike", "escape", "between", "exists", "case"],
  ...["when", "then", "else", "end", "cast"],
] as const;

export const literalWords = ["true", "false", "null"] as const;

export const exactWords = [...declarationWords, "native"] as const;
export const anyCaseWords = [...sqlWords, ...literalWords] as const;

export type Keyword = (typeof exactWords | typeof anyCaseWords)[number];

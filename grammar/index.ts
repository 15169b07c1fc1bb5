export type * as ast from "./ast/index.js";
export type * from "./ast/index.js";
export type * from "./parsed-file.js";
export * from "./source.js";
export { spellName, spellSqlString, spellString } from "./spelling.js";
export { childrenOf, pathTo, walk } from "./walk.js";
export { parse } from "./parse.js";
export { declarationWords, literalWords, sqlWords } from "./lexer/words.js";

import { tokenize, toToken } from "./lexer/tokenize.js";
import type { ParsedFile, Token } from "./parsed-file.js";
import { DeclarationParser } from "./parser/declaration-parser.js";
import type { SourceFile } from "./source.js";

let parser: DeclarationParser | undefined;

/** Gives a tree for any text. What could not be read is in `errors`, and marked `broken`. */
export function parse(source: SourceFile): ParsedFile {
  const lexed = tokenize(source.text);
  parser ??= new DeclarationParser();
  let tokens: Token[] | undefined;
  return {
    source,
    ...parser.parse(lexed),
    comments: lexed.comments,
    // Only the formatter and the editor ask for these.
    get tokens() {
      return (tokens ??= lexed.tokens.map(toToken));
    },
  };
}

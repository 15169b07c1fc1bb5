import { createRequire } from "node:module";
import * as assert from "uvu/assert";

// The package's own entry point would also load three other grammars.
const require = createRequire(import.meta.url);
const { ANTLRInputStream, CommonTokenStream } = require("antlr4ts");
const { PredictionMode } = require("antlr4ts/atn");
const inPackage = (path) => require(`antlr4ts-sql/dist/src/${path}`);
const { CaseChangingStream } = inPackage("models/CaseChangingStream");
const { TSqlLexer } = inPackage("grammar-output/tsql/TSqlLexer");
const { TSqlParser } = inPackage("grammar-output/tsql/TSqlParser");

export function assertParses(script) {
  assert.equal(syntaxErrors(script), []);
  return script;
}

/** The syntax errors of a script, and of the batches that it runs through EXEC. */
export function syntaxErrors(script) {
  const inner = [...script.matchAll(/^EXEC\(N'((?:[^']|'')*)'\)/gm)];
  // Before FOR, the grammar takes no number but bare digits. The manual allows any constant.
  const outer = script.replace(
    / DEFAULT (-?[\d.]+(e[+-]?\d+)?|0x[\da-f]*) FOR /g,
    " DEFAULT 0 FOR ",
  );
  const batches = [outer, ...inner.map(([, text]) => text.replaceAll("''", "'"))];
  return batches.flatMap((batch) =>
    parse(batch, PredictionMode.SLL).length === 0 ? [] : parse(batch, PredictionMode.LL),
  );
}

/** SLL is much faster, and whatever it takes is valid. */
function parse(batch, mode) {
  const errors = [];
  const syntaxError = (_recognizer, _symbol, line, column, message) =>
    errors.push(`${message.slice(0, 120)} at ${column} of: ${batch.split("\n")[line - 1]}`);
  const lexer = new TSqlLexer(new CaseChangingStream(new ANTLRInputStream(batch), true));
  const parser = new TSqlParser(new CommonTokenStream(lexer));
  parser.interpreter.setPredictionMode(mode);
  for (const recognizer of [lexer, parser]) {
    recognizer.removeErrorListeners();
    recognizer.addErrorListener({ syntaxError });
  }
  parser.tsql_file();
  return errors;
}

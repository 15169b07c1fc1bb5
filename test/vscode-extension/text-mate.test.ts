import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { builtInTypes } from "../../compiler/check/language/index.js";
import { declarationWords, literalWords, sqlWords } from "../../grammar/index.js";
import { textMateGrammar } from "../../vscode-extension/syntax/text-mate.js";
import { parseText, schemasIn } from "../support/syntax.js";

const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const { Registry, INITIAL } = require("vscode-textmate");
const grammars = {
  "source.dsm": textMateGrammar,
  "markdown.dsm.codeblock": require("../../vscode-extension/syntax/markdown.tmLanguage.json"),
  "text.html.markdown": { scopeName: "text.html.markdown", patterns: [] },
};
const loaded = {};

test.before(async () => {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (scope) => structuredClone(grammars[scope]),
    getInjections: (scope) => (scope === "text.html.markdown" ? ["markdown.dsm.codeblock"] : []),
  });
  for (const scope of Object.keys(grammars)) loaded[scope] = await registry.loadGrammar(scope);
});

/** The innermost scope of each character, and how many rules are open at the end. */
function tokenize(text, language = "source.dsm") {
  const scopes = [];
  let stack = INITIAL;
  for (const line of text.split("\n")) {
    const result = loaded[language].tokenizeLine(line, stack);
    for (let index = 0; index <= line.length; index++) {
      const token = result.tokens.findLast(({ startIndex }) => startIndex <= index);
      scopes.push(token.scopes.at(-1).replace(/\.dsm$/, ""));
    }
    stack = result.ruleStack;
  }
  return { scopes, depth: stack.depth };
}

/** Each `«word»` has the scope that stands in its place in `expected`. */
function assertScopes(marked, expected, language) {
  const { scopes } = tokenize(marked.replace(/[«»]/g, ""), language);
  const found = [...marked.matchAll(/«/g)].map(({ index }, count) => scopes[index - 2 * count]);
  assert.equal(found, expected, marked);
}

test("a model", () => {
  assertScopes(
    "«model» «A» {\n  «type»: «string»(«8») = «'x'» «@check»(a «and» «lower»(b), «name»: 1)\n  «query»: «Other»[] «/// doc»\n  «@@keyless» «in»: json<«T»>\n}",
    [
      ...["storage.type", "entity.name.type", "variable.other.property", "support.type.primitive"],
      ...["constant.numeric", "string.quoted.single", "entity.name.function.attribute"],
      ...["keyword.other.sql", "support.function", "variable.parameter", "variable.other.property"],
      ...["entity.name.type", "comment.line.documentation", "entity.name.function.attribute"],
      ...["variable.other.property", "entity.name.type"],
    ],
  );
});

test("mixins and unions", () => {
  assertScopes("«mixin» «A» «with» «B», «C» {\n  «with»: int\n}\n«union» U { «A», «with» }", [
    ...[
      "storage.type",
      "entity.name.type",
      "storage.modifier",
      "entity.name.type",
      "entity.name.type",
    ],
    ...["variable.other.property", "storage.type", "entity.name.type", "entity.name.type"],
  ]);
});

test("SQL in a query, and a native one", () => {
  assertScopes(
    "model A {\n  query «q»(«n»: «int» = 1): «one» {\n    «SELECT» o.«order» from «Order» o limit «:n» «-- c»\n  }\n  «after»: int\n}",
    [
      ...["entity.name.function", "variable.other.property", "support.type.primitive"],
      ...["keyword.control", "keyword.other.sql", "variable.other.property", "entity.name.type"],
      ...["variable.parameter", "comment.line.double-dash", "variable.other.property"],
    ],
  );
  assertScopes(
    'view V { «id»: «int» } «native» {\n  «sqlite»: """\n«select» }"""\n}\n«enum» E { «case» }',
    [
      ...["variable.other.property", "support.type.primitive", "storage.modifier"],
      ...["support.type.property-name", "string.quoted.triple", "storage.type"],
      "variable.other.enummember",
    ],
  );
});

test("its words are the lexer's and the checker's", () => {
  for (const word of declarationWords) assertScopes(`«${word}» A`, ["storage.type"]);
  for (const word of sqlWords) assertScopes(`view V { select «${word}» }`, ["keyword.other.sql"]);
  for (const word of literalWords)
    assertScopes(`type T { a: b = «${word}» }`, ["constant.language"]);
  for (const { name } of builtInTypes)
    assertScopes(`type T { a: «${name}» }`, ["support.type.primitive"]);
});

test("it sees the fixtures' comments, strings, numbers and declarations where the parser does", () => {
  for (const text of Object.values({ ...schemasIn("grammar"), ...schemasIn("editor") })) {
    const { scopes, depth } = tokenize(text);
    const { tokens, comments, tree } = parseText(text);
    const at = (offset) => `${scopes[offset]} at ${text.slice(offset, offset + 30)}`;
    assert.is(depth, 1);
    for (const { start } of comments) assert.match(at(start), /^comment/);
    for (const { range } of tree.declarations) assert.match(at(range.start), /^storage/);
    for (const { kind, start } of tokens) {
      const literal = { string: /^string/, number: /^constant.numeric/ }[kind];
      assert.match(at(start), literal ?? /^(?!string|comment|constant.numeric)/);
    }
  }
});

test("a dsm block in Markdown", () => {
  const scopes = ["text.html.markdown", "storage.type", "text.html.markdown"];
  assertScopes("«model» A\n```dsm\n«model» A {\n```\n«model» B", scopes, "text.html.markdown");
});

test.run();

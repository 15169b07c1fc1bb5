import { deepStrictEqual as equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { format, version } from "prettier";
import { test } from "uvu";
import { compile } from "../../../compiler/compile.js";
import { renderDiagnostics } from "../../../compiler/diagnostics/index.js";
import { layOut, matchesPrettier } from "../../../compiler/emit/layout/index.js";
import { spellName, spellString } from "../../../grammar/index.js";
import { fixtureFiles } from "../../support/project.js";

const RUNS = Number(process.env.DSM_LAYOUT_RUNS ?? 20);
const SEED = Number(process.env.DSM_LAYOUT_SEED ?? 1);

const prettier = (text, settings) =>
  format(text, { ...settings, parser: "babel-ts", embeddedLanguageFormatting: "off" });

function modulesOf(files, recorded = []) {
  const sources = Object.entries(files)
    .filter(([path]) => path.endsWith(".dsm"))
    .map(([path, text]) => ({ path: `/${path}`, text }));
  const compiled = compile(sources, { recorded });
  ok(compiled.files.length > 0, renderDiagnostics(compiled.diagnostics, sources));
  return compiled.files.filter(({ path }) => path.endsWith(".ts"));
}

/** Gives the paths of the modules that were left to Prettier. */
async function compare(modules, settings) {
  const declined = [];
  for (const { path, text } of modules) {
    const ours = layOut(text, settings);
    if (ours === undefined) declined.push(path);
    else equal(ours, await prettier(text, settings));
  }
  return declined;
}

const anySettings = fc.record(
  {
    printWidth: fc.integer({ min: 10, max: 140 }),
    tabWidth: fc.integer({ min: 1, max: 8 }),
    useTabs: fc.boolean(),
    semi: fc.boolean(),
    singleQuote: fc.boolean(),
    bracketSpacing: fc.boolean(),
    quoteProps: fc.constantFrom("as-needed", "consistent", "preserve"),
    trailingComma: fc.constantFrom("all", "es5", "none"),
    arrowParens: fc.constantFrom("always", "avoid"),
    objectWrap: fc.constantFrom("preserve", "collapse"),
    endOfLine: fc.constantFrom("lf", "crlf", "cr", "auto"),
    experimentalTernaries: fc.boolean(),
  },
  { requiredKeys: ["printWidth"] },
);

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((all) => all.join(""));
const anyName = fc.oneof(
  { weight: 6, arbitrary: textOf(["a", "b", "Of", "order", "LineItem", "_", "é", "名"], 6) },
  textOf(["a", "7", " ", "-", "'", '"', "`", "\\", "😀", "${"], 5).map((name) => `n${name}n`),
  fc.constantFrom("readonly", "get", "new", "as", "type", "__proto__", "toString", "2024", "ไทย"),
);
const anyText = textOf(
  ["word ", "x", "'", '"', "\\", "`", "${", "*/", "\n", "名前", "😀", "e\u0301"],
  14,
);
const anyNumber = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }));

const NAMES = 24;
const anySchema = fc
  .tuple(
    fc.uniqueArray(anyName, {
      minLength: NAMES,
      maxLength: NAMES,
      selector: (name) => name.toLowerCase().replace(/[^\p{L}\d]/gu, ""),
    }),
    fc.array(anyText, { minLength: 3, maxLength: 3 }),
    fc.array(anyNumber, { minLength: 1, maxLength: 12 }),
  )
  .map(([names, texts, numbers]) => schemaOf(names, texts, numbers));

/** Has most of what the emitters can write. */
function schemaOf(names, texts, numbers) {
  const [Parent, Child, Single, Kind, Shape, Money] = names.map((name) => spellName(`M${name}`));
  const [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r] = names.slice(6).map(spellName);
  const [text, other] = texts.map(spellString);
  const doc = texts[2].replace(/^/gm, "/// ");
  const json = `{ ${a}: [${numbers}], rows: [{ a: [${text}], b: null }, { c: 1, d: {} }] }`;
  return `
    scalar ${Money}: long from "./money.ts"
    ${doc}
    enum ${Kind} { ${a},
${doc}
      ${b} @value(${other}), ${c} }
    type ${Shape} { ${a}: string = ${text}  ${b}: ${Kind}?  ${c}: float[] = [${numbers}] }
    ${doc}
    model ${Parent} {
      ${a}: uuid = uuid() @id
      ${doc}
      ${b}: string = ${text} @unique
      ${c}: ${Kind}[] = [${a}, ${c}]
      ${d}: json = ${json}
      ${e}: json<${Shape}[]>?
      ${f}: ${Shape}?
      ${g}: ${Money}?
      ${h}: datetime = now()
      ${o}: datetime = "2024-02-29T12:00:00Z"
      ${q}: string = nanoid(12)
      ${i}: float = ${numbers[0]}
      ${j}: ${Child}[]
      @@search([${b}])
      @@softDelete
      ${doc}
      query ${spellName(`q${names[20]}`)}(${p}: string) { select ${a}, ${f} from ${Parent} where ${b} = :${p} }
    }
    model ${Child} {
      ${k}: bigint = -5
      ${l}: uuid @references(${Parent}, as: ${m}, onDelete: cascade)
      ${n}: int? @min(-3) @check(${n} < 9)
      @@id([${k}, ${l}])
    }
    store local { url: env("LOCAL_URL", "sqlite:local.db") }
    single ${Single} { ${o}: bool = true  ${p}: bytes = "${"0aff".repeat(numbers.length)}"  @@store(local) }
    view ${spellName(`V${names[0]}`)} { select ${k}, ${n} from ${Child} }
    query ${spellName(`q${names[22]}`)}(${q}: int?): group(${k}, ${n}) { select ${k}, ${n} from ${Child} where ${n} = :${q} }
    ${doc}
    seed ${r} { ${Parent} { ${b}: ${other}, ${g}: 7, ${h}: now() } }`;
}

test("the installed Prettier is the one whose layout is followed", () => {
  ok(matchesPrettier(version), `Run this suite at length with Prettier ${version}, then allow it.`);
});

test("the fixtures need no help from Prettier, but for a seed that maps a list", async () => {
  const declined = [];
  for (const name of ["corners", "queries"]) {
    declined.push(...(await compare(modulesOf(fixtureFiles(name)), {})));
  }
  equal(declined, ["seeds.ts"]);
});

test("any names, texts and settings give what Prettier gives", async () => {
  let [all, declined] = [0, 0];
  const property = fc.asyncProperty(
    anySchema,
    anyText,
    anySettings,
    async (schema, sql, settings) => {
      const up = { sqlite: sql, postgres: sql };
      const migration = { name: "1_first", folder: "/", up, down: {}, hasHooks: true };
      const modules = modulesOf({ "schema.dsm": schema }, [migration]);
      all += modules.length;
      declined += (await compare(modules, settings)).length;
    },
  );
  await fc.assert(property, {
    seed: SEED,
    numRuns: RUNS,
    endOnFailure: true,
    includeErrorInReport: true,
  });
  ok(declined < all / 3, `${declined} of ${all} modules were left to Prettier.`);
});

test("unknown or wrong settings, and other code, are left to Prettier", () => {
  const text = "export const a = 1;\n";
  equal(layOut(text, { proseWrap: "always" }), text);
  for (const settings of [
    { plugins: ["prettier-plugin-x"] },
    { insertPragma: true },
    { rangeEnd: 3 },
    { printWidth: "80" },
    { trailingComma: "some" },
  ]) {
    equal(layOut(text, settings), undefined);
  }
  for (const code of [
    "const a = b + c;",
    "const a = `${b}`;",
    "const a = 1.50;",
    "const a = b.c.d;",
    "const a = 'b';",
    "// prettier-ignore\nconst a = 1;",
    "const a = [",
    "",
  ]) {
    equal(layOut(code, {}), undefined, code);
  }
});

test.run();

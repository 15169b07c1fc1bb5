// Users' text stays text, wherever it ends up. `DSM_FUZZ_RUNS=20000` makes a long run.
import { deepStrictEqual as equal, doesNotMatch, match, ok } from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { DOMParser } from "linkedom";
import { test } from "uvu";
import { diagramOf } from "../../compiler/diagram/diagram.js";
import { toMermaid } from "../../compiler/diagram/mermaid.js";
import { toSvg } from "../../compiler/diagram/svg.js";
import { describeTables } from "../../compiler/emit/forms/describe-tables.js";
import { Dataset } from "../../compiler/tools/transfer/dataset.js";
import { exportRows } from "../../compiler/tools/transfer/export.js";
import { importFile } from "../../compiler/tools/transfer/import/index.js";
import { spellName, spellString } from "../../grammar/index.js";
import { contains } from "../../runtime/index.js";
import { among, assets, mysql, postgres, sqlite } from "../support/backends.js";
import { schemaOf } from "../support/check.js";
import { dsmc, dsmcOk } from "../support/command.js";
import { collect } from "../support/conformance.js";
import { scratchFolder } from "../support/scratch.js";

const IN_NAMES = [
  ..."'\"`\\;,%_?{}[]|<>&=+@#:/ é名",
  ...["--", "/*", "*/", "/*!", "$1", "$$", "${x}", "../", "<b>", "]]>", "&lt;", "%%", "\\'"],
];
const IN_TEXTS = [...IN_NAMES, ..."\n\r\t\x1a\x7f\x9b\u2028\u202e😀", "\x1b[2J", "\n-- dsm:x\n"];
const joined = (scraps) =>
  fc.array(fc.constantFrom(...scraps), { minLength: 1, maxLength: 6 }).map((each) => each.join(""));
const awkward = fc.record({ name: joined(IN_NAMES), text: joined(IN_TEXTS) });

const ROUNDS = Math.ceil(Number(process.env.DSM_FUZZ_RUNS ?? 1000) / 1000);
const MODELS = 12;
// eslint-disable-next-line no-control-regex
const STEERS_TERMINAL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]/;

const nameOf = (letter, { name }, index) => `${letter}${index}${name}x`;

function declarations(each, index) {
  const [model, field, member, set] = [..."MfmE"].map((letter) =>
    spellName(nameOf(letter, each, index)),
  );
  const text = spellString(each.text);
  const doc = `/// ${each.text.replace(/[\r\n]+/g, "\n/// ")}\n`;
  return `
    ${doc} enum ${set} { ${doc} ${member} }
    ${doc} model ${model} {
      id: string @id
      ${doc} ${field}: string = ${text} @label(${text}) @check(${field} <> ${spellString(`!${each.text}`)})
      member: ${set} = ${member}
      @@table(${spellString(nameOf("t", each, index))})
    }
    ${doc} view V${index} { select id from ${model} where ${field} = ${text} }
    ${doc} query q${index}(): value { select count(*) from ${model} where id = ${text} }`;
}

async function project(seed) {
  const cases = fc.sample(awkward, { seed, numRuns: MODELS });
  const head = "database D { targets: [sqlite, postgres, mysql] }";
  const text = [head, ...cases.map(declarations)].join("\n");
  const schema = schemaOf(text);
  const folder = scratchFolder({ "schema.dsm": text });
  const { stdout, stderr } = await dsmcOk(folder, "migrate", "new", `a ${cases[0].text}`);
  doesNotMatch(stdout + stderr, STEERS_TERMINAL);
  const { connect } = await import(pathToFileURL(join(folder, "generated/index.ts")).href);
  return { cases, schema, folder, connect };
}

async function assertStoredAsGiven({ cases, schema, folder }, db) {
  const dataset = new Dataset(db, describeTables(schema));
  for (const [index, each] of cases.entries()) {
    const table = dataset.table(nameOf("M", each, index));
    const { repository } = table;
    const { text } = each;
    const row = { id: text, [nameOf("f", each, index)]: text, member: nameOf("m", each, index) };
    equal(await repository.insert({ id: text }), row);
    const found = repository.query().where({ id: contains(text) });
    equal(await found.execute(), [row]);
    equal(await db[`v${index}`].findAll(), [{ id: text }]);
    equal(await db.queries[`q${index}`](), 1);

    const csv = (await collect(exportRows(table, found.stream(), { format: "csv" }))).join("");
    for (const cell of parse(csv, { bom: true }).flat()) doesNotMatch(cell, /^[=+\-@\t\r]/);
    await repository.delete(text);
    writeFileSync(join(folder, "rows.csv"), csv);
    equal((await importFile(table, join(folder, "rows.csv"), {})).problems, []);
    equal(await repository.findAll(), [row]);
  }
}

for (let seed = 1; seed <= ROUNDS; seed++) {
  let made;
  const get = () => (made ??= project(seed));

  for (const backend of among([sqlite, assets, postgres, mysql])) {
    test(`${backend.name}, seed ${seed}: in SQL, generated code and CSV`, async () => {
      const { connect, folder, cases } = await get();
      const url = await backend.createUrl();
      const db = await connect(url, { migrate: true, ...backend.options });
      await assertStoredAsGiven(await get(), db).finally(() => db.close());
      if (backend !== assets) return;

      for (const path of readdirSync(url.slice("assets:".length), { recursive: true })) {
        match(path, /^[\w.~+/\\-]+$/);
      }
      const all = cases.map((_, index) => `select id from V${index}`).join(" union all ");
      for (const sql of [all, `select ${spellName(cases[0].text)} from V0`]) {
        const { stdout, stderr } = await dsmc(folder, "query", sql, "--url", url);
        match(stdout + stderr, sql === all ? /12 rows/ : /error/);
        doesNotMatch(stdout + stderr, STEERS_TERMINAL);
      }
    });
  }

  test(`seed ${seed}: in the diagram's markup, and in Mermaid`, async () => {
    const { schema, cases } = await get();
    const diagram = diagramOf(schema);
    const svg = new DOMParser().parseFromString(toSvg(diagram), "image/svg+xml");
    equal(svg.querySelector("b"), null);
    const texts = [...svg.querySelectorAll("text")].map(({ textContent }) => textContent);
    for (const [index, each] of cases.entries()) ok(texts.includes(nameOf("M", each, index)));
    for (const line of toMermaid(diagram).split("\n")) {
      match(line.replace(/"[^"<>%\\]*"/g, ""), /^[\p{L}\p{N}\s_{}[\](),?-]*$/u);
    }
  });
}

test.run();

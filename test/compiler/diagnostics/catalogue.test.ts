// DSM_UPDATE=1 rewrites docs/diagnostics.md from the catalogue.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { catalogue, families } from "../../../compiler/diagnostics/catalogue/index.js";
import { migrations } from "../../../compiler/diagnostics/catalogue/migrations.js";
import { project } from "../../../compiler/diagnostics/catalogue/project.js";
import { diagnosticFixtures } from "../../support/diagnostic-fixtures.js";
import { repositoryRoot } from "../../support/scratch.js";

const INTRODUCTION = `# Diagnostics

Every error and warning has a code. An error stops \`dsmc compile\`; a warning does not.

\`\`\`
schema.dsm:3:10: error[unknown-type]: There is no type called \`strng\`.
   3 |   title: strng
     |          ^^^^^
  help: Did you mean \`string\`?
\`\`\`

\`dsmc check --json\` prints an array with one object for each diagnostic:

| key | value |
| --- | --- |
| \`code\`, \`severity\`, \`message\` | as above |
| \`file\`, \`line\`, \`column\`, \`endLine\`, \`endColumn\` | the place, counted from 1 in UTF-16 units; the end is exclusive |
| \`help\` | what to do, where there is advice |
| \`related\` | other places, each with a \`message\` |
| \`fixes\` | alternatives, each a \`title\` and \`edits\`: places with their new \`text\` |

[fixtures/diagnostics](../fixtures/diagnostics) shows the messages in place. This page is made from
compiler/diagnostics/catalogue; \`DSM_UPDATE=1 npx tsx test/run.ts compiler/diagnostics\` refreshes it and the fixtures.
`;

function section([heading, entries]) {
  const rows = Object.entries(entries).map(
    ([code, { severity, summary }]) =>
      `| \`${code}\` | ${severity} | ${summary.replaceAll("|", "\\|")} |`,
  );
  return [
    `## ${heading}`,
    "",
    "| code | severity | when |",
    "| --- | --- | --- |",
    ...rows,
    "",
  ].join("\n");
}

test("codes are kebab-case, and no two families share one", () => {
  const codes = Object.values(families).flatMap(Object.keys);
  assert.equal(
    codes.filter((code, index) => codes.indexOf(code) !== index),
    [],
  );
  assert.equal(
    codes.filter((code) => !/^[a-z]+(-[a-z]+)*$/.test(code)),
    [],
  );
});

test("every code that a schema alone can cause has a fixture", () => {
  const shown = diagnosticFixtures.map(({ annotated }) => annotated).join();
  const codes = Object.keys(catalogue).filter((code) => !(code in migrations || code in project));
  assert.equal(
    codes.filter((code) => !shown.includes(`[${code}] «`)),
    [],
  );
});

test("every code that needs other files is named in a test", () => {
  const folder = join(repositoryRoot, "test/compiler");
  const tests = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".test.ts"))
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join();
  const codes = Object.keys({ ...migrations, ...project });
  assert.equal(
    codes.filter((code) => !tests.includes(code)),
    [],
  );
});

test("docs/diagnostics.md lists the catalogue", async () => {
  const path = join(repositoryRoot, "docs/diagnostics.md");
  const markdown = [INTRODUCTION, ...Object.entries(families).map(section)].join("\n");
  const page = await format(markdown, { parser: "markdown", printWidth: 100 });
  if (process.env.DSM_UPDATE) writeFileSync(path, page);
  assert.fixture(readFileSync(path, "utf8"), page);
});

test.run();

import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dsmc } from "../../support/command.js";
import { ballast, firstMigration } from "../../support/ide.js";
import { startServer } from "../../support/language-client.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";

const MAIN = "database Main {}\nmodel A { id: int @id kind: Kind }";
const KIND = "enum Kind { a }";
const watchingClient = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };

async function withServer(files, settings, use) {
  const folder = scratchFolder(files);
  const client = await startServer(folder, settings);
  try {
    await use(client, folder);
  } finally {
    await client.stop();
  }
}

test("projects in one workspace are checked apart, and agree with `dsmc check`", () => {
  const files = { "one/main.dsm": MAIN, "one/more/kind.dsm": KIND, "one/two/main.dsm": MAIN };
  return withServer(files, {}, async (client, folder) => {
    await client.diagnostics("one/main.dsm");
    const [{ code, range }] = await client.diagnostics("one/two/main.dsm", "unknown-type");
    const [printed] = JSON.parse((await dsmc(folder, "check", "one/two", "--json")).stdout);
    const { line, character } = range.start;
    assert.equal([code, line + 1, character + 1], [printed.code, printed.line, printed.column]);

    // Without its `database` block, the inner folder joins the outer project.
    await client.open("one/two/main.dsm", MAIN);
    await client.replace("one/two/main.dsm", "database Main {}", "");
    await client.diagnostics("one/two/main.dsm", "duplicate-name");
  });
});

test("unsaved buffers count, until they are closed", () =>
  withServer({ "main.dsm": MAIN }, {}, async (client) => {
    await client.diagnostics("main.dsm", "unknown-type");
    await client.open("kind.dsm", KIND);
    await client.diagnostics("main.dsm");
    await client.close("kind.dsm");
    await client.diagnostics("main.dsm", "unknown-type");

    await client.open("untitled:Untitled-1", "model B {");
    await client.diagnostics("untitled:Untitled-1", "unclosed-delimiter");
    await client.close("untitled:Untitled-1");
    await client.diagnostics("untitled:Untitled-1");
  }));

test("in a large project the edited declaration is answered first, and its users after", () => {
  const text = `${MAIN}\n${KIND}\n${ballast}`;
  return withServer({ "main.dsm": text }, { capabilities: watchingClient }, async (client) => {
    await client.open("main.dsm", text);
    await client.diagnostics("main.dsm");
    const published = [];
    client.onPublish = ({ diagnostics }) => published.push(diagnostics.map(({ code }) => code));
    await client.replace("main.dsm", "enum Kind { a }", "enum Sort { a @ }");
    const items = await client.request("textDocument/completion", client.at("main.dsm", "a @‸ }"));
    assert.is(items[0].label, "@was");
    await client.diagnostics("main.dsm", "unknown-type", "syntax-error");
    assert.equal(published.slice(-2), [["syntax-error"], ["unknown-type", "syntax-error"]]);
  });
});

for (const [who, capabilities] of [
  ["the server", {}],
  ["the editor", watchingClient],
]) {
  test(`files that change outside the editor, watched by ${who}`, () =>
    withServer({ "main.dsm": MAIN }, { capabilities }, async (client, folder) => {
      async function changed(...names) {
        if (client.registrations.length === 0) return;
        const changes = names.map((name) => ({ uri: client.uri(name), type: 2 }));
        await client.notify("workspace/didChangeWatchedFiles", { changes });
      }
      await client.diagnostics("main.dsm", "unknown-type");
      writeFiles(folder, { "sub/kind.dsm": `${KIND} enum {}` });
      await changed("sub");
      await client.diagnostics("main.dsm");
      await client.diagnostics("sub/kind.dsm", "syntax-error");

      renameSync(join(folder, "sub"), join(folder, "moved"));
      await changed("sub", "moved");
      await client.diagnostics("sub/kind.dsm");
      await client.diagnostics("moved/kind.dsm", "syntax-error");

      const earlier = MAIN.replace("@id", "@id old: bytes");
      writeFiles(folder, { "moved/kind.dsm": KIND, ...firstMigration({ a: earlier, b: KIND }) });
      await changed("moved/kind.dsm", "migrations");
      await client.diagnostics("main.dsm", "data-loss");

      rmSync(join(folder, "moved"), { recursive: true });
      await changed("moved");
      await client.diagnostics("main.dsm", "unknown-type");
    }));
}

test("a file in a legacy encoding is named as the cause", () =>
  withServer({ "main.dsm": Buffer.from("// caf\xE9\n", "latin1") }, {}, async (client) => {
    assert.is((await client.diagnostics("main.dsm", "invalid-encoding")).length, 1);
  }));

test("Prettier's settings are not run until the workspace is trusted", () => {
  const config = 'require("node:fs").writeFileSync(`${__dirname}/ran`, ""); module.exports = {};';
  const files = { "main.dsm": MAIN, "prettier.config.cjs": config };
  return Promise.all(
    [false, true].map((trusted) =>
      withServer(files, { options: { trusted } }, async (client, folder) => {
        const textDocument = { uri: client.uri("main.dsm") };
        assert.is((await client.request("textDocument/formatting", { textDocument })).length, 1);
        assert.is(existsSync(join(folder, "ran")), trusted);
        await client.notify("dsm/trustGranted");
        await client.request("textDocument/formatting", { textDocument });
        assert.ok(existsSync(join(folder, "ran")));
      }),
    ),
  );
});

test.run();

import { doesNotMatch, equal, match } from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { test } from "uvu";
import { among, mysql, postgres, sqlite } from "../../support/backends.js";
import { dsmc, dsmcOk } from "../../support/command-in-process.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";

const schema = (hash) => ({
  "schema.dsm": `database D { targets: [sqlite, postgres, mysql] }
    model Login { id: int @id  hash: ${hash} @secret }`,
});

for (const backend of among([sqlite, postgres, mysql])) {
  for (const changed of [
    "string(20) @unique",
    "string(3)",
    "string(20) @check(length(hash) > 9)",
  ]) {
    test(`${backend.name}: a refused change to ${changed} does not quote the secret`, async () => {
      const folder = scratchFolder(schema("string(20)"));
      const url = await backend.createUrl();
      await dsmcOk(folder, "migrate", "new", "start");
      await dsmcOk(folder, "migrate", "up", "--url", url);
      await backend.sql(url, "insert into login values (1, 'hush'), (2, 'hush')");
      writeFiles(folder, schema(changed));
      await dsmcOk(folder, "migrate", "new", "tighten");
      const { status, stdout, stderr } = await dsmc(folder, "migrate", "up", "--url", url);
      equal(status, 1);
      match(stderr, /failed at line/);
      doesNotMatch(stdout + stderr, /hush/);
      await dsmcOk(folder, "compile");
      const { connect } = await import(pathToFileURL(join(folder, "generated/index.ts")).href);
      const error = await connect(url, { migrate: true }).catch((thrown) => thrown);
      equal(error.code, "migration");
      doesNotMatch(inspect(error, { depth: 9 }), /hush/);
    });
  }
}

test.run();

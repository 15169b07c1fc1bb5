import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fixtureFiles, generateProject } from "../../support/project.js";
import { typecheck } from "../../support/typecheck.js";

const folder = generateProject("").folder;
const helper = { "exactly.ts": fixtureFiles("type-tests")["exactly.ts"] };
for (const name of ["secrets", "spells"]) {
  const project = generateProject({ ...fixtureFiles(name), ...helper });
  cpSync(project.folder, join(folder, name), { recursive: true });
}

for (const compiler of ["typescript-5", "typescript-7"]) {
  test(`results have exact types, and wrong calls do not compile: ${compiler}`, async () => {
    assert.is(await typecheck(folder, compiler), "");
  });
}

test.run();

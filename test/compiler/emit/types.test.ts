import { test } from "uvu";
import * as assert from "uvu/assert";
import { fixtureFiles, generateProject } from "../../support/project.js";
import { typecheck } from "../../support/typecheck.js";

const { folder } = generateProject({
  ...fixtureFiles("conformance"),
  ...fixtureFiles("type-tests"),
});

for (const compiler of ["typescript-5", "typescript", "typescript-7"]) {
  test(`right calls compile with exact types, and wrong ones do not: ${compiler}`, async () => {
    assert.is(await typecheck(folder, compiler), "");
  });
}

test.run();

// A method that a release adds must not take its name from a schema or a program that has it.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { DATABASE_MEMBERS, REPOSITORY_MEMBERS } from "../../runtime/reserved-names.js";
import { buildProject } from "../support/project.js";
import { writeFiles } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";
import { RELEASES } from "./releases.js";

const NOTE = "id: int @id  text: string @unique  @@softDelete";

function membersOf(object) {
  if (object === null) return [];
  return [...Object.getOwnPropertyNames(object), ...membersOf(Object.getPrototypeOf(object))];
}

/** Read from the objects themselves, so that each new method is covered. */
async function laterNames() {
  const { generated } = await buildProject(`model Note { ${NOTE} }`);
  await using db = await generated.connect("memory:");
  const beyond = (object, known) => membersOf(object).filter((name) => !known.includes(name));
  return {
    ofRepository: beyond(db.note, REPOSITORY_MEMBERS),
    ofDatabase: beyond(db, [...DATABASE_MEMBERS, "note"]),
  };
}

test("named queries, models and subclasses keep the names of later methods", async () => {
  const { ofRepository, ofDatabase } = await laterNames();
  ok(ofRepository.includes("findBy"));
  const each = (names, line) => names.map(line).join("\n");
  const { generated, folder } = await buildProject(`
    model Note {
      ${NOTE}
      ${each(ofRepository, (name) => `query ${name}(n: int): value { select :n + 1 as m }`)}
    }
    model Plain { id: int @id }
    ${each(ofDatabase, (name) => `model ${name[0].toUpperCase()}${name.slice(1)} { id: int @id }`)}`);
  await using db = await generated.connect("memory:");
  for (const name of ofRepository) equal(await db.note.withDeleted()[name]({ n: 1 }), 2);
  for (const name of ofDatabase) equal(await db[name].findAll(), []);
  equal(await db.plain.findBy({ id: 1 }), null);

  const ownMethods = each(ofRepository, (name) => `${name}(): symbol { return Symbol(); }`);
  cpSync(join(RELEASES, "0.1/generated"), join(folder, "old"), { recursive: true });
  const item = readFileSync(join(folder, "old/models/item.ts"), "utf8");
  const opening = /class ItemRepository .* \{/;
  ok(opening.test(item));
  writeFiles(folder, {
    "old/models/item.ts": item.replace(opening, `$& ${ownMethods}`),
    "program.ts": `
      import { connect, PlainRepository } from "./generated/index.js";
      import * as old from "./old/index.js";
      const [db, oldDb] = [await connect(), await old.connect()];
      ${each(ofRepository, (name) => `(await db.note.${name}({ n: 1 })) satisfies number | null;`)}
      ${each(ofRepository, (name) => `oldDb.item.${name}() satisfies symbol;`)}
      ${each(ofRepository, (name) => `// @ts-expect-error\noldDb.item.${name}({ id: "a" });`)}
      ${each(ofDatabase, (name) => `// @ts-expect-error\ndb.${name}.call;`)}
      (await oldDb.player.withDeleted().findByOrThrow({ name: "al" })) satisfies old.Player;
      export class Mine extends PlainRepository { ${ownMethods} }
      export const plain: PlainRepository = db.plain;`,
  });
  equal(await typecheck(folder, "typescript-7"), "");
});

test.run();

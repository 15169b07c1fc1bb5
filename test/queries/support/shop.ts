import { test as uvuTest } from "uvu";
import { backends } from "../../support/backends.js";
import { encryption, person } from "../../support/conformance.js";
import { buildProject, fixtureFiles } from "../../support/project.js";

let project;

/** Runs each test on every backend, over fixtures/queries with three players in it. */
export function shop() {
  const opened = new Map();
  let last;
  const log = (entry) => (last = entry);

  async function open(backend) {
    project ??= await buildProject(fixtureFiles("queries"));
    if (!opened.has(backend))
      opened.set(backend, await project.open(backend, { encryption, log, logParameters: true }));
    const { db, url } = opened.get(backend);
    for (const table of ["player", "guild", "item", "page", "settings"]) {
      await db.kysely.deleteFrom(table).execute();
    }
    const [red] = await db.guild.insertMany([{ name: "red" }, { name: "void" }]);
    const [ann, bob, cy] = await db.player.insertMany([
      person("ann", { score: 30, guildId: red.id, purse: { cents: 500 } }),
      person("bob", { score: 20, guildId: red.id, home: { street: "Elm" }, secret: "s3cret" }),
      person("cy", { score: 10 }),
    ]);
    return {
      db,
      backend,
      red,
      ann,
      bob,
      cy,
      lastStatement: () => last,
      sql: (text) => backend.sql(url, text),
    };
  }

  function test(name, body) {
    for (const backend of backends) {
      uvuTest(`${backend.name}: ${name}`, async () => body(await open(backend)));
    }
  }

  uvuTest.after(() => Promise.all([...opened.values()].map(({ db }) => db.close())));
  return Object.assign(test, { run: uvuTest.run });
}

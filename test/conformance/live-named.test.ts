import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { everyBackend } from "../support/backends.js";
import { pluck, rejects } from "../support/conformance.js";
import { watch } from "../support/live.js";
import { buildProject } from "../support/project.js";

const SCHEMA = `
database Live { targets: [sqlite, postgres, mysql] }
model Shelf { id: int @id }
model Book {
  id: int @id
  shelfId: int @references(Shelf, onDelete: cascade)
  title: string
  @@search([title])
}
model Visit { id: int @id @auto }
view Title { select id, title from Book }
query onShelf(shelf: int) { select title from Title where id in (select id from Book where shelfId = :shelf) }
query retitle(title: string) { update Book set title = :title where id = 1 returning id }`;

let project;
test.before(async () => (project = await buildProject(SCHEMA)));

for (const backend of everyBackend) {
  test(`${backend.name}: named queries, views and searches are live`, async () => {
    await using db = (await project.open(backend)).db;
    await db.shelf.insert({ id: 1 });
    const named = await watch(db, db.queries.onShelf.observe({ shelf: 1 }, { debounce: 5 }));
    const view = await watch(db, db.title.query().observe());
    const found = await watch(db, db.book.search("dune").observe());
    for (const write of [
      () => db.book.insert({ id: 1, shelfId: 1, title: "Dune" }),
      () => db.visit.insert({}),
      () => db.queries.retitle({ title: "Emma" }),
      () => db.shelf.delete(1),
    ]) {
      await write();
      await db.flush();
    }
    const titles = ({ values }) => values.map((rows) => pluck(rows, "title").join());
    equal(titles(named), ["", "Dune", "Emma", ""]);
    equal(titles(view), ["", "Dune", "Emma", ""]);
    equal(titles(found), ["", "Dune", "", ""]);
    await rejects(() => db.queries.retitle.observe({ title: "x" }), { code: "query" });
  });
}

test.run();

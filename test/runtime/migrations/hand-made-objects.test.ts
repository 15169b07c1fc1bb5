import { suite } from "uvu";
import * as assert from "uvu/assert";
import { among, postgres, sqlite } from "../../support/backends.js";
import { column, driftOf, plannedHistory, prepare } from "./support.js";

const books = "model Book { id: int @id  shelfId: int @references(Shelf, onDelete: cascade) }";
const history = plannedHistory(
  `model Shelf { id: int @id  label: string  size: int = 1  stamp: string? } ${books}`,
  `model Shelf { id: int @id  name: string @was(label)  size: int = 2  stamp: string?  note: string? }
   ${books}`,
);

const TRIGGERS = {
  sqlite: `create trigger stamp after update of label on shelf begin
    update shelf set stamp = '🎉;' || case when 1 then 'end' end where id = new.id; end;`,
  postgres: `create function stamp() returns trigger language plpgsql as $$
      begin new.stamp = '🎉;end'; return new; end $$;
    create trigger stamp before update of label on shelf for each row execute function stamp();`,
};

// MySQL's views and triggers do not follow a rename, which is refused there.
for (const backend of among([sqlite, postgres])) {
  const it = suite(`objects made by hand on ${backend.name}`);

  async function migrated() {
    const url = await backend.createUrl();
    const [first, second] = history.bundle().migrations;
    const byHand = `${TRIGGERS[backend.target]}
      create index large on shelf (label) where size > 5;
      create view labels as select id, label as caption from shelf;`;
    const migrations = [first, { name: "1a_by_hand", up: { [backend.target]: byHand } }];
    await prepare(url, { ...history.bundle(), migrations });
    await backend.sql(
      url,
      "insert into shelf (id, label) values (1, 'a'); insert into book values (1, 1), (2, 1)",
    );
    await prepare(url, { ...history.bundle(), migrations: [...migrations, second] });
    return url;
  }

  it("the children of a rebuilt table survive, and a new column is null", async () => {
    const url = await migrated();
    assert.equal(await column(backend, url, "select id from book order by id"), [1, 2]);
    assert.equal(await backend.sql(url, "select name, size, note from shelf"), [
      { name: "a", size: 1, note: null },
    ]);
  });

  it("a view still reads, and a trigger with an emoji still fires", async () => {
    const url = await migrated();
    await backend.sql(url, "update shelf set name = 'b'");
    assert.equal(await column(backend, url, "select caption from labels"), ["b"]);
    assert.equal(await column(backend, url, "select stamp from shelf"), ["🎉;end"]);
  });

  it("they are reported, and are no drift", async () => {
    const url = await migrated();
    const { differences, unmanaged } = await driftOf(url, history.snapshot());
    assert.equal(differences, []);
    assert.equal(
      unmanaged.filter((finding) => finding !== "function stamp"),
      ["index large of shelf", "view labels", "trigger stamp of shelf"],
    );
  });

  it.run();
}

// Pages of columns whose values or order a cursor cannot hold.
import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { mysql, postgres, sqlite } from "../support/backends.js";
import { adopted, pagedIds } from "./support.js";

for (const [backend, infinity] of [
  [sqlite, "9e999"],
  [postgres, "'infinity'::float8"],
]) {
  adopted(
    backend,
    "a page that ends at infinity",
    `create table item (id integer primary key, size double precision);
      insert into item values (1, ${infinity}), (2, -${infinity}), (3, 0), (4, null), (5, ${infinity})`,
    async (db) => equal(await pagedIds(db.item.query().orderBy("size")), [2, 3, 1, 5, 4]),
  );
}

adopted(
  mysql,
  "pages in the order of a SET",
  `create table item (id integer primary key, tags set('b', 'a', 'c') not null);
    insert into item values (1, 'c'), (2, 'a'), (3, 'b,a'), (4, 'b')`,
  async (db) => equal(await pagedIds(db.item.query().orderBy("tags")), [4, 2, 3, 1]),
);

adopted(
  postgres,
  "pages of a table with no key, and a column with no order",
  "create table item (place point, id integer); insert into item values ('(1,1)', 2), ('(2,2)', 1)",
  async (db) => equal(await pagedIds(db.item.query()), [1, 2]),
);

adopted(
  postgres,
  "pages in the order of an hstore",
  `create extension hstore; create table item (id integer primary key, tags hstore not null);
    insert into item values (1, 'b=>1'), (2, 'a=>1')`,
  async (db) => equal(await pagedIds(db.item.query().orderBy("tags")), [2, 1]),
);

test.run();

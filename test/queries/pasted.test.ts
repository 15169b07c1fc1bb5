// SQL as it is written for one database or another.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { test } from "uvu";
import { backends } from "../support/backends.js";
import { pulledFrom } from "../compiler/adopt/support.js";
import { checkText, schemaOf } from "../support/check.js";
import { buildProject } from "../support/project.js";
import { ALL_TARGETS, forTargets } from "./support/targets.js";

const MODELS = `
enum Stage { draft, inPrint @value("in-print") }
model Author { id: int @id @auto  fullName: string @unique  @@table("authors") }
model Book {
  id: int @id @auto
  authorId: int? @references(Author)
  title: string
  price: decimal(20, 2)
  copies: bigint = 0
  stage: Stage = draft
  soldAt: datetime
  isNew: bool = false
  cover: bytes?
  weight: float = 0
  tags: string[] = []
  meta: json?
  @@table("books")
}
model Visit { id: int @id  seenAt: datetime @stored(epochMillis) }
`;
const [JAN, FEB] = [new Date("2024-01-31T10:20:30.120Z"), new Date("2024-02-29T00:00:00.000Z")];
const FIRST = {
  ...{
    title: "Alpha",
    price: "123456789012345678.90",
    copies: 9007199254740993n,
    stage: "inPrint",
  },
  ...{
    soldAt: JAN,
    isNew: true,
    cover: new Uint8Array([0, 255]),
    weight: 0.1 + 0.2,
    tags: ["x", "y"],
  },
  meta: { size: 7, lang: "en" },
};
const GIVEN = { ids: [1, 3], name: "bo", count: 2 };
const TYPES = { ids: "int[]", name: "string", count: "int" };

/** Each with its rows, as arrays, or its count. */
const EVERYWHERE = [
  ["select sum(n) from unnest(array[1, 2]) n", [[3]]],
  [
    "with recursive r(n) as ((select 1) union (select n + 1 from r where n < 2)) select n from r order by n",
    [[1], [2]],
  ],
  ["SELECT B.Title FROM BOOKS b WHERE b.author_id = 1 AND stage = 'in-print'", [["Alpha"]]],
  ['select "full_name" from public."authors" order by FULL_NAME desc', [["bo"], ["al"]]],
  // The inner table's column hides the outer query's name.
  [
    "with c as (select 2 as author_id) select count(*) from c where exists (select 1 from books where author_id = 1)",
    [[1]],
  ],
  ["select id from books where id = any(:ids) and id <> all(array[3])", [[1]]],
  [
    "select id from books where id >= all (select author_id from books where id < 3) order by 1",
    [[1], [2], [3]],
  ],
  ["select id from books where not id > all (select author_id from books) order by 1", [[1]]],
  ["select 2.5::int as a, '7'::int as b, cast('abc' as varchar(2)) as c", [[3, 7, "ab"]]],
  ["select extract(month from sold_at) / 2 as half from books where id = 1", [[0.5]]],
  [
    "select sold_at + interval '1 month' - :count * interval '1 hour' as t from books where id = 1",
    [[new Date("2024-02-29T08:20:30.120Z")]],
  ],
  [
    "select date_trunc('week', sold_at), to_char(sold_at, 'YYYY/MM') from books where id = 2",
    [[new Date("2024-02-26T00:00:00Z"), "2024/02"]],
  ],
  [
    "select date '2024-03-01' - date '2024-02-01' as n, lpad('7', 3, '0'), substring('hello' from 2 for 3)",
    [[29, "007", "ell"]],
  ],
  [
    "insert into visit values (1, '1970-01-02'); select seen_at / 1000 as s from visit where seen_at > 5",
    [[86400]],
  ],
  ["select stage::text from books where cover = x'00ff'", [["in-print"]]],
  ["select array_remove(array_agg(author_id), null) as ids from books where id > 1", [[[1]]]],
  ["select id from books where meta ->> 'size' = '7'", [[1]]],
  ["select * from authors a join (select id from books) b on b.id = a.id + 2", [[1, "al", 3]]],
  [
    "select distinct on (author_id) title from books order by author_id, sold_at desc",
    [["beta"], ["Gamma"]],
  ],
  [
    "select author_id, grouping(author_id), count(*) from books group by rollup(author_id) order by 2, 1",
    [
      [1, 0, 2],
      [null, 0, 1],
      [null, 1, 3],
    ],
  ],
  [
    "select tag, n from books, unnest(tags) with ordinality as t(tag, n) order by n",
    [
      ["x", 1],
      ["y", 2],
    ],
  ],
  ["select n from generate_series(5, :count, -3) n", [[5], [2]]],
  ["select b from (values (1, 'a'), (2, 'b')) v(a, b) where (a, b) > (1, 'a')", [["b"]]],
  ["select id from books order by id limit 1, 1 for update skip locked", [[2]]],
  ["select id from books order by id offset 2 rows fetch first 1 row only", [[3]]],
  ["delete from books b using authors a where a.id = b.author_id and a.full_name = 'al'", 2],
  ["insert or ignore into authors (full_name) values (:name), ('cy')", 1],
  [
    "insert into authors values (null, :name) on duplicate key update full_name = concat(values(full_name), '!'); select full_name from authors where id = 2",
    [["bo!"]],
  ],
  [
    `select json_agg(json_build_object(${Object.keys(FIRST).map((key) => `'${key}', ${key}`)})) from Book where id = 1`,
    [[[FIRST]]],
  ],
  [
    `select coalesce(json_agg(json_build_object('at', b.soldAt, 'by', to_json(a)) order by b.id desc) filter (where b.id is not null), '[]') as books
     from Author a left join Book b on b.authorId = a.id group by a.id order by a.id`,
    [[[FEB, JAN].map((at) => ({ at, by: { id: 1, fullName: "al" } }))], [[]]],
  ],
  [
    "select array_agg(author_id order by id), array_agg(distinct is_new order by is_new) as flags from books",
    [
      [
        [1, 1, null],
        [false, true],
      ],
    ],
  ],
  ["select json_group_array(id) as a, json_agg(id) as b from books where id > 9", [[[], null]]],
];

const ONLY = {
  postgres: [
    [
      "select * from unnest(:ids, array['x']) u(id, tag)",
      [
        [1, "x"],
        [3, null],
      ],
    ],
    [
      "select 2.0 / 3 as third, concat(title, author_id) as t from books where title ~ '^G'",
      [["0.6666666666666667", "Gamma"]],
    ],
    [
      "select a.id, b.title from authors a left join lateral (select title from books where author_id = a.id order by id desc limit 1) b on true order by 1",
      [
        [1, "beta"],
        [2, null],
      ],
    ],
    [
      "with gone as (delete from books where id = 3 returning title), made as (insert into authors (full_name) values (:name || '2') returning full_name) select * from gone, made",
      [["Gamma", "bo2"]],
    ],
    [
      `select id from books where meta @> '{"size": 7}' and meta ? 'lang' and tags && array['y'] and title ~* '^a'`,
      [[1]],
    ],
    [
      "select tags[2] as a, tags || 'z'::text as b, split_part(title, 'p', 2) as c, 2.5::float8::int as d from books where id = 1",
      [["y", ["x", "y", "z"], "ha", 2]],
    ],
    [
      "select stage::text, sold_at at time zone 'Asia/Tokyo' as t from books where id = 2",
      [["draft", new Date("2024-02-29T09:00:00Z")]],
    ],
    ["select percentile_cont(0.25) within group (order by id) from books", [[1.5]]],
    [
      "update books b set title = 'x' from authors a where a.id = b.author_id and b.id = 1 returning title, a.full_name",
      [["x", "al"]],
    ],
    ["select unnest(:ids) as id", [[1], [3]]],
    [
      "select count(*) from generate_series(date '2024-01-01', date '2024-03-01', interval '1 month')",
      [[3]],
    ],
    [
      "select quote_literal(title) from books where id = 1",
      [["'Alpha'"]],
      "function quote_literal(text: string): string",
    ],
    ["select bit_or(id) from books", [[3]], "aggregate function bit_or(value: int): int?"],
  ],
  sqlite: [
    [
      "select id from books where sold_at < cast(:name as text)",
      "a parameter is not a date and time",
    ],
    ["select title from books where is_new = 1 or author_id - 1 order by rowid", [["Alpha"]]],
    ["select title, max(sold_at), sum(is_new) from books", [["beta", FEB, 1]]],
    [
      "select date(sold_at, 'start of month', '+1 day') as d, strftime('%w', sold_at) + 0 as w from books where sold_at > datetime('2024-02-01') and id = 2",
      [["2024-02-02", 4]],
    ],
    [
      "select id * 2 as twice from books where twice > 4 or json_extract(meta, '$.size') > 6 order by 1",
      [[2], [6]],
    ],
    [
      "insert or replace into authors (full_name) values (:name); select last_insert_rowid()",
      [[3]],
    ],
    [
      "with t(n) as (select 1 union all select n + 1 from t order by 1 desc limit 3) select n from t",
      [[1], [2], [3]],
    ],
    [
      "select title from books where title glob '[A-Z]*' order by title collate nocase desc",
      [["Gamma"], ["Alpha"]],
    ],
  ],
  mysql: [
    [
      "select date_format(sold_at, '%W') as d, concat(title, author_id) as t from books where title regexp '^G'",
      [["Wednesday", null]],
    ],
    ["select id from books where is_new = 1 lock in share mode", [[1]]],
  ],
};

function declaration([sql, , extra = ""], at) {
  const used = Object.keys(TYPES).filter((name) => new RegExp(`(?<!:):${name}\\b`).test(sql));
  return `${extra}\nquery q${at}(${used.map((name) => `${name}: ${TYPES[name]}`)}) { ${sql} }`;
}

async function expectRows(project, backend, cases) {
  const { db } = await project.open(backend);
  try {
    await db.author.insertMany([{ fullName: "al" }, { fullName: "bo" }]);
    await db.book.insertMany([
      { ...FIRST, authorId: 1 },
      { title: "beta", price: "2.50", soldAt: FEB, authorId: 1 },
      { title: "Gamma", price: "1.00", soldAt: JAN },
    ]);
    for (const [at, [sql, expected]] of cases.entries()) {
      const { fields } = project.schema.queries[at].parameters;
      const work = await db.begin();
      const given = Object.fromEntries(fields.map(({ name }) => [name, GIVEN[name]]));
      const found = await work.queries[`q${at}`](given).catch(({ message }) =>
        message.includes(expected) ? expected : message,
      );
      await work.rollback();
      equal(
        { sql, rows: Array.isArray(found) ? found.map(Object.values) : found },
        { sql, rows: expected },
      );
    }
  } finally {
    await db.close();
  }
}

const build = (settings, cases) =>
  buildProject(settings + MODELS + cases.map(declaration).join("\n"));
let portable;

for (const backend of backends) {
  test(`${backend.name}: what can be translated has the same answer on every target`, async () => {
    await expectRows(
      await (portable ??= build(forTargets(ALL_TARGETS), EVERYWHERE)),
      backend,
      EVERYWHERE,
    );
  });

  test(`${backend.name}: as the only target, it has its own SQL too`, async () => {
    const cases = [...EVERYWHERE, ...ONLY[backend.target]];
    await expectRows(await build(forTargets([backend.target]), cases), backend, cases);
  });

  test(`${backend.name}: the settings give SQLite's like and order of nulls`, async () => {
    const cases = [
      [
        "select title from books where title like '%A' order by author_id, id",
        [["Gamma"], ["Alpha"], ["beta"]],
      ],
      ["select 'É' like 'é' as a, 'a\\\\b' like 'A\\\\_' as b", [[false, true]]],
    ];
    const settings = `database Tested { targets: [${backend.target}] like: ignoreCase nulls: first }`;
    await expectRows(await build(settings, cases), backend, cases);
  });
}

test("what a target lacks is an error, which names it and what to write", () => {
  for (const [target, cases] of Object.entries(ONLY)) {
    for (const [at, each] of cases.filter(([, , declared]) => !declared).entries()) {
      const { diagnostics } = checkText(forTargets(ALL_TARGETS) + MODELS + declaration(each, at));
      equal(
        [target, each[0], diagnostics.some(({ severity }) => severity === "error")],
        [target, each[0], true],
      );
    }
  }
  const [found] = checkText(
    `${MODELS} query q() { select id from Book where title ~ 'a' }`,
  ).diagnostics;
  equal(found.message, "The target `sqlite` does not support `~`.");
  match(found.help, /^Write `like`/);
});

test("a schema of exact names keeps its meaning where SQLite is the only target", () => {
  const { queries } = schemaOf(`${forTargets(["sqlite"])} ${MODELS}
    query a() { select stage as draft from Book where stage = draft }
    query b() { select 'at ' || current_timestamp as note }`);
  const [member, clock] = queries.map(({ statements }) => statements.sqlite[0].sql);
  match(member, /"stage" = 'draft'/);
  match(clock, /%dT%H/);
});

for (const backend of backends.filter(({ target }) => target === "postgres")) {
  test("pull declares the functions that a query can call", async () => {
    const { text, url } = await pulledFrom(
      backend,
      `create table notes (id int primary key); insert into notes values (4);
       create function stars(int, text) returns text language sql as 'select repeat($2, $1)';
       create function many() returns setof int language sql as 'select 1'`,
    );
    equal(text.match(/^function .*/gm), [
      "function stars(argument1: int?, argument2: string?): string?",
    ]);
    const { generated } = await buildProject(
      `${text} query q(): value { select stars(id, '*') from notes }`,
    );
    const db = await generated.connect(url, { checkMigrations: false });
    equal(await db.queries.q().finally(() => db.close()), "****");
  });
}

test("parameters go by name or by place", () => {
  const boundIn = (where) => {
    const text = `${MODELS} query q(a: int, b: string) { select id from Book where ${where} }`;
    const { schema, diagnostics } = checkText(text);
    equal(diagnostics, []);
    return schema.queries[0].statements.sqlite[0].bindings.map(({ parameter }) => parameter);
  };
  equal(boundIn("id = ? and title = ?"), ["a", "b"]);
  for (const where of [
    "title = $2 and id = $1",
    "title = ?2 and id = ?1",
    "title = @b and id = @a",
  ])
    equal(boundIn(where), ["b", "a"]);
});

test("fields and aliases keep names that are keywords elsewhere", () => {
  const words = [
    "interval",
    "date",
    "array",
    "lateral",
    "for",
    "fetch",
    "glob",
    "div",
    "collate",
    "at",
  ];
  const more = [
    "rollup",
    "separator",
    "any",
    "extract",
    "rowid",
    "function",
    "within",
    "replace",
    "lock",
  ];
  for (const word of [...words, ...more]) {
    const { schema, diagnostics } = checkText(`
      database Tested { targets: [sqlite] }
      model T { id: int @id  ${word}: int  day: int }
      query a() { select ${word} from T where ${word} between day and ${word} + 1 order by ${word} desc, day }
      query b() { select id ${word} from T ${word} where ${word}.id = 1 }
      query c() { select ${word} day, position('a' in 'b') from T group by ${word} }`);
    equal([word, diagnostics], [word, []]);
    equal(
      schema.queries.map(({ result }) => result.row.fields[0].name),
      [word, word, "day"],
    );
  }
});

test.run();

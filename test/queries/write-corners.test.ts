// Writes that MySQL has no one statement for. Each runs on the rows that those before it left.
import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { backends } from "../support/backends.js";
import { buildProject } from "../support/project.js";
import { ALL_TARGETS, forTargets } from "./support/targets.js";

const MODELS = `
  enum Size { small @value("S"), large }
  model Pair { id: int @id  a: int  b: int  sum: long @computed(a + b) }
  model User {
    id: int @id @auto
    nick: string @unique @collate(nocase)
    mail: string @unique
    lowered: string(80) @computed(lower(mail)) @unique
    visits: int = 7 @max(100)
  }
  model Odd {
    data: bytes
    at: datetime @stored(epochSeconds)
    big: bigint = 9007199254740993
    part: float = 0.1
    size: Size = small
    doc: json?
    price: decimal(30, 10) = 0
    @@id([data, at])
  }
  model Token { id: uuid = uuid() @id  n: int @native(mysql: "int unsigned") }
  model Slug { id: string = nanoid() @id  n: int = 1 }
  model Log { line: string  n: int = 0  @@keyless }
`;

const SEQUENCE = "with recursive s(n) as (select 10 union all select n + 1 from s where n < 2500)";

/** Each statement, and its rows, its count, or the code of its error. */
const WRITES = [
  [
    "insert into Pair (id, a, b) values (1, 1, 2), (2, 3, 4) returning id, sum",
    [
      [1, 3],
      [2, 7],
    ],
  ],
  ["update Pair set a = b, b = a", 2],
  [
    "update Pair set a = a + 10, b = a where id = 1; select a, b from Pair order by id",
    [
      [12, 2],
      [4, 3],
    ],
  ],
  ["update Pair set a = 0, b = sum where id = 2; select a, b from Pair where id = 2", [[0, 7]]],
  ["update Pair p set a = (select sum(o.a) + p.id from Pair o) returning a", [[13], [14]]],
  ["update Pair set id = id + 2, b = id where a = 13 returning id, b", [[3, 1]]],
  ["update Pair set a = a where id = 3", 1],
  ["update Pair p set b = 5 from Pair o where o.id > 0", 2],
  ["update Pair set a = a * 2147483647 returning a", "validation"],
  ["insert into Pair (id, a, b) values ((select max(id) + 1 from Pair), 0, 0) returning id", [[4]]],
  ["delete from Pair where a = (select max(a) from Pair) returning id, sum", [[2, 19]]],
  [`${SEQUENCE} insert into Pair (id, a, b) select n, n, 0 from s`, 2491],
  [`${SEQUENCE} update Pair set a = b, b = a where id in (select n from s)`, 2491],
  ["select sum(a) as a, sum(b) as b from Pair where id >= 10", [[0, 3126205]]],
  ["delete from Pair where id in (select id from Pair order by id desc limit 1200 + 1291)", 2491],

  [
    "insert into User (nick, mail) values ('ann', 'a'), ('bo', 'b') returning id, visits",
    [
      [1, 7],
      [2, 7],
    ],
  ],
  [
    `insert into User (nick, mail) values ('ANN', 'x'), ('cy', 'c')
     on conflict (nick) do update set visits = visits + excluded.visits returning nick, visits`,
    [
      ["ann", 14],
      ["cy", 7],
    ],
  ],
  [
    "insert into User (nick, mail) values ('new', 'a') on conflict (nick) do update set visits = 0",
    "unique",
  ],
  ["insert into User (nick, mail) values ('new', 'a') on conflict (nick) do nothing", "unique"],
  [
    "insert into User (nick, mail) values ('new', 'a'), ('di', 'd') on conflict do nothing returning nick",
    [["di"]],
  ],
  ["insert into User (nick, mail) values ('bo', 'y') on conflict (nick) do nothing", 0],
  [
    "insert into User (nick, mail) values ('bo', 'y') on conflict (nick) do update set visits = 1 where visits > 7",
    0,
  ],
  [
    "insert into User (nick, mail) values ('bo', 'y') on conflict (nick) do update set visits = visits * 99",
    "validation",
  ],
  [
    `insert into User (nick, mail) values ('zed', 'B')
     on conflict (lowered) do update set nick = mail, mail = excluded.nick returning nick, lowered`,
    [["b", "zed"]],
  ],

  [
    `insert into Odd (data, at, doc) select :data, '1969-12-31T23:59:59Z', cast('{"a":["\\\\"😀"]}' as json)
     returning length(data), at, big, part, size, doc`,
    [[3, new Date(-1000), 9007199254740993n, 0.1, "small", { a: ['"😀'] }]],
  ],
  [
    `update Odd set at = add_seconds(at, 2), big = big + 2, part = part + 2e-1, size = large, doc = null,
       price = price + 12345678901234567890.0123456789 returning data, at, big, part, size, doc, price`,
    [
      [
        Uint8Array.of(0, 39, 255),
        new Date(1000),
        9007199254740995n,
        0.1 + 0.2,
        "large",
        null,
        "12345678901234567890.0123456789",
      ],
    ],
  ],
  [
    `insert into Odd (data, at) values (:data, '1970-01-01T00:00:01Z')
     on conflict (data, at) do update set part = second(excluded.at), size = excluded.size returning part, size`,
    [[1, "small"]],
  ],
  [
    "insert into Token (n) values (1), (2) returning length(id || ''), n",
    [
      [36, 1],
      [36, 2],
    ],
  ],
  ["insert into Slug default values returning length(id), n", [[21, 1]]],
  ["insert into Log (line) values ('a'), ('a') returning line || '!' as loud", [["a!"], ["a!"]]],
  ["update Log set n = n + 1 where n in (select n - 2 from Token)", 2],
];

const hasData = (text) => text.includes(":data");
const queries = WRITES.map(
  ([text], at) => `query q${at}(${hasData(text) ? "data: bytes" : ""}) { ${text} }`,
);
const project = buildProject(`
  ${forTargets(ALL_TARGETS)} ${MODELS} ${queries.join("\n")}
  query visit(): value {
    insert into Pair (id, a, b) values (0, 1, 0) on conflict (id) do update set a = a + 1 returning a
  }
  query enter(): value {
    insert into User (nick, mail, visits) values ('hot', 'hot', 1)
    on conflict (nick) do update set mail = mail;
    insert into User (nick, mail) values ('z' || uuid(), 'z' || uuid()) on conflict do nothing;
    update User set visits = visits + 1 where nick = 'hot' returning visits - 1
  }
  query bump(id: int): value { update Pair set a = a + 1, b = a where id = :id returning a }
`);

for (const backend of backends) {
  test(`${backend.name}: each write has its one outcome, also among rivals`, async () => {
    const { db } = await (await project).open(backend);
    try {
      for (const [at, [text, expected]] of WRITES.entries()) {
        const given = hasData(text) ? { data: Uint8Array.of(0, 39, 255) } : {};
        const outcome = await db.queries[`q${at}`](given).then(
          (result) => (Array.isArray(result) ? result.map(Object.values).sort() : result),
          (error) => (error.code === expected ? expected : error),
        );
        equal({ text, outcome }, { text, outcome: expected });
      }
      const inTurn = Array.from({ length: 12 }, (_, at) => at + 1);
      const atOnce = async (call) => (await Promise.all(inTurn.map(call))).sort((a, b) => a - b);
      equal(await atOnce(() => db.queries.bump({ id: 4 })), inTurn);
      equal(await atOnce(() => db.queries.visit()), inTurn);
      await db.user.insert({ nick: "hot", mail: "warm", visits: 1 });
      equal(await atOnce(() => db.queries.enter()), inTurn);
    } finally {
      await db.close();
    }
  });
}

test.run();

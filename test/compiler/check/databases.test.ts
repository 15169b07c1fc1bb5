// The checker's promises, held against the real databases.
import Database from "better-sqlite3";
import fc from "fast-check";
import pg from "pg";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects } from "../../../compiler/dialects/index.js";
import { postgresCapabilities } from "../../../compiler/dialects/postgres/capabilities.js";
import { snapshotOf } from "../../../compiler/snapshot/index.js";
import { backends, postgres } from "../../support/backends.js";
import { checkText, schemaOf } from "../../support/check.js";
import { buildProject } from "../../support/project.js";

const numRuns = Number(process.env.DSM_RUNS ?? 50);

const ddlOf = (schema, target) => dialects[target].createSchema(snapshotOf(schema));

for (const { name, target, createUrl, sql } of backends) {
  test(`${name}: what a type declares holds at each use, and not where the value is null`, async () => {
    const url = await createUrl();
    const schema = schemaOf(`
      database D { targets: [${target}] }
      type Span {
        low: int @unique
        high: int?
        width: int @computed(coalesce(high - low, 0))
        @@check(coalesce(high, low, -1) >= 0)
      }
      model T { id: int @id  a: Span? }`);
    await sql(url, ddlOf(schema, target));
    const accepts = (values) =>
      sql(url, `insert into t (id, a_low, a_high) values (${values})`).then(
        () => "accepted",
        (error) => (/t_a\w*_(check|key)|UNIQUE/.test(error.message) ? "refused" : error.message),
      );
    for (const values of ["1, null, null", "2, null, null", "3, 1, null", "4, 2, 7"]) {
      assert.is(await accepts(values), "accepted", values);
    }
    for (const values of ["5, null, 1", "6, 1, 2", "7, -1, null"]) {
      assert.is(await accepts(values), "refused", values);
    }
    const rows = await sql(url, "select a_width from t order by id");
    assert.equal(
      rows.map((row) => row.a_width),
      [null, null, 0, 5],
    );
  });
}

const CORNERS = `
  database D { targets: [sqlite, postgres, mysql] naming: asWritten }
  type Span { low: int  next: long @computed(low + 1) }
  type Note { size: int }
  type Stamp { code: uuid = uuid() }
  model T {
    id: int @id
    stamp: json<Stamp> = {}
    maybeN: int?
    span: Span?
    note: json<Note>? = { size: 1 }
    short: string(3)[] = []
    long: string[] = ["abcd"]
  }
  view Names { select maybeN, span from T }
  query windows() {
    select case when maybeN is not null then lag(maybeN, 1, 0) over (order by id) else 0 end as lag,
      case when maybeN is not null then rank() over (order by maybeN) end as rank
    from T order by id
  }
  query reset(): value { update T set note = default where id = 1 returning note }
  query find(span: Span): value { select id from T where span = :span and :span is not null }
  query matches(pattern: string): one {
    select 'a%' like :pattern as given, 'ab' like :pattern as other, 'a%' like 'a\\%' as written,
      'a\\b' like :pattern escape '' as unescaped
  }
  query add() { insert into T (id) values (3) }
  query copy() { update T set short = long }`;

let corners;

for (const backend of backends) {
  test(`${backend.name}: accepted queries do what they say`, async () => {
    const { db } = await (await (corners ??= buildProject(CORNERS))).open(backend);
    try {
      await db.t.insertMany([
        { id: 1, note: null },
        { id: 2, maybeN: 5, span: { low: 1 } },
      ]);
      assert.equal(await db.queries.windows(), [
        { lag: 0, rank: null },
        { lag: null, rank: 1 },
      ]);
      assert.equal(await db.queries.reset(), { size: 1 });
      assert.is(await db.queries.find({ span: { low: 1 } }), 2);
      assert.equal(await db.queries.matches({ pattern: "a\\%" }), {
        given: true,
        other: false,
        written: true,
        unescaped: true,
      });
      assert.is(await db.queries.copy().catch(({ code }) => code), "validation");
      assert.equal((await db.t.findById(1)).short, []);
      await db.queries.add();
      assert.equal(await db.t.findById(3), await db.t.findById(3));
      const [row] = await db.kysely.selectFrom("Names").selectAll().execute();
      assert.equal(Object.keys(row), ["maybeN", "span_low", "span_next"]);
    } finally {
      await db.close();
    }
  });
}

test("every built-in type of PostgreSQL that could hide an enum is listed", async () => {
  const rows = await postgres.sql(
    await postgres.createUrl(),
    `select typname from pg_type where typnamespace = 'pg_catalog'::regnamespace
     and typname !~ '^(_|pg_)'`,
  );
  const unlisted = rows.filter(
    ({ typname }) => !postgresCapabilities.builtInTypeNames.includes(typname),
  );
  assert.equal(unlisted, []);
});

const pick = (...choices) => fc.noBias(fc.constantFrom(...choices));
const some = (choices, maxLength) =>
  fc.array(choices, { maxLength }).map((items) => items.join(" "));
const fieldName = pick("a", "b", "c", "id");
const withField = (...templates) =>
  fc
    .tuple(pick(...templates), fieldName, fieldName)
    .map(([template, x, y]) => template.replaceAll("$x", x).replaceAll("$y", y));

const fieldType = pick(
  ...["int", "int = 1", "int?", "long", "bigint?", "float", "bool", "uuid = uuid(7)", "bytes?"],
  ...["string", 'string(3)? = "x"', "decimal(5, 2)", "decimal(30, 2)?", "json", "json<Part>?"],
  ...["datetime?", "datetime = now()", "date", "time?", "Point", "Point[] = []", "string[]"],
  ...["Part", "Part?", "Money"],
);
const fieldAttribute = withField(
  ...["@id", "@auto", "@unique", "@index", "@encrypted", "@version", "@ignore", "@collate(nocase)"],
  ...[
    "@stored(epochMillis)",
    "@stored(sqlText)",
    '@column("$x")',
    '@column("ROWID")',
    '@prefix("")',
  ],
  ...["@computed($x)", "@check($x is not null)", "@check($x = $y)", "@references(T)"],
  ...["@references(T.$x, as: r)", "@references(P, onDelete: setNull)"],
  ...["@references(P, onUpdate: cascade, deferred: true)", "@references(P, onDelete: setDefault)"],
  ...['@native(sqlite: "BIGINT")', '@native(sqlite: "INTEGER")'],
);
const blockAttribute = withField(
  ...["@@id([$x, $y])", "@@unique([$x, $y])", "@@index([$x desc], where: $y is null)"],
  ...["@@index([lower($x)])", "@@check($x < $y)", "@@softDelete", "@@softDelete($x)", "@@keyless"],
  ...["@@audit(by: true)", "@@audit(createdAt: $x)", "@@references([$x, $y], T, as: s)"],
);
const fields = fc.array(fc.tuple(fieldType, some(fieldAttribute, 2)), {
  minLength: 3,
  maxLength: 3,
});

function schemaText(target, key, onKey, [a, b, c], attributes) {
  return `database D { targets: [${target}] }
    enum Point { one, two }
    scalar Money: long from "./money.js"
    type Part { n: int = 1  text: string? }
    model P { id: int @id }
    model T { id: ${key} ${onKey}  a: ${a.join(" ")}  b: ${b.join(" ")}  c: ${c.join(" ")}  ${attributes} }`;
}

/** Random schemas, each with its offending attributes taken out until the checker accepts it. */
function acceptedSchemas(target) {
  return fc
    .tuple(
      pick("int @id", "int @id @auto", "int"),
      some(fieldAttribute, 1),
      fields,
      some(blockAttribute, 3),
    )
    .map((parts) => withoutRefused(schemaText(target, ...parts)))
    .filter((text) => text !== undefined);
}

function withoutRefused(text) {
  const error = checkText(text).diagnostics.find(({ severity }) => severity === "error");
  if (!error) return text;
  const { start } = error.location;
  const refused = [...text.matchAll(/@@?\w+(\((?:[^()]|\([^()]*\))*\))?/g)].find(
    (match) => match.index <= start && start < match.index + match[0].length,
  );
  return (
    refused &&
    withoutRefused(text.slice(0, refused.index) + text.slice(refused.index + refused[0].length))
  );
}

test("sqlite: the DDL of any accepted schema runs", () => {
  fc.assert(
    fc.property(acceptedSchemas("sqlite"), (text) => {
      const database = new Database(":memory:");
      database.exec(ddlOf(schemaOf(text), "sqlite"));
      // SQLite looks at a foreign key's other end only when the table is written to.
      database.exec("delete from t; pragma foreign_key_check");
      database.close();
    }),
    { seed: 5, numRuns: numRuns * 3 },
  );
});

test("postgres: the DDL of any accepted schema runs", async () => {
  const client = new pg.Client(await postgres.createUrl());
  await client.connect();
  const property = fc.asyncProperty(acceptedSchemas("postgres"), async (text) => {
    const ddl = ddlOf(schemaOf(text), "postgres");
    await client.query(`begin; ${ddl}`).finally(() => client.query("rollback"));
  });
  await fc.assert(property, { seed: 5, numRuns }).finally(() => client.end());
});

test.run();

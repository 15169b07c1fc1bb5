import { format } from "prettier";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { hasErrors } from "../../compiler/diagnostics/index.js";
import { codeActions } from "../../compiler/ide/code-actions.js";
import { hover } from "../../compiler/ide/hover.js";
import { rename } from "../../compiler/ide/rename.js";
import { classifyNames } from "../../compiler/ide/semantic-tokens.js";
import { snapshotOf } from "../../compiler/snapshot/index.js";
import * as plugin from "../../grammar/prettier/index.js";
import { backends } from "../support/backends.js";
import { applyFix, checkText, codesOf, schemaOf } from "../support/check.js";
import { cursorIn, edited } from "../support/ide.js";
import { buildProject } from "../support/project.js";
import { ALL_TARGETS, forTargets } from "./support/targets.js";

const notes = (inside = "") => `${forTargets(ALL_TARGETS)}
enum Kind { title, body }
model Note {
  id: int @id
  ownerId: string(20)
  rank: int
  title: string(20)
  nick: string(20)?
  status: string(20) = "new"
  active: bool = true
  kind: Kind = body
  due: datetime?
  ${inside}
}
`;

const PARAMETERS = {
  owner: "string",
  sort: "string",
  title: "string",
  kind: "Kind",
  at: "datetime",
};

function queryOf(sql) {
  const used = Object.entries(PARAMETERS).filter(([name]) => sql.includes(`:${name}`));
  return `${notes()}query q(${used.map((pair) => pair.join(": "))}) { ${sql} }`;
}

const sqlOf = (text) => schemaOf(text).queries[0].statements.postgres.map(({ sql }) => sql);

/** `«a»` is written in double quotes, and must mean the same as `plain` makes of it. */
function both(marked, plain) {
  return [marked.replace(/«(.*?)»/g, '"$1"'), marked.replace(/«(.*?)»/g, plain)];
}

test("double quotes make a name wherever a string would be pointless or of the wrong type", () => {
  for (const marked of [
    "delete from Note where «ownerId» <> :owner",
    "delete from Note where :owner <> «ownerId» and id > 0",
    "delete from Note where («ownerId») = 'a' or «title» like :owner",
    "delete from Note where «ownerId» = «title»",
    "delete from Note where «ownerId» not in (select «title» from Note)",
    "delete from Note where «ownerId» in ('a', :owner) and «title» between 'a' and 'b'",
    "delete from Note where «active» and not «active» and «nick» is null",
    "delete from Note where lower(«title») = lower(:owner) or lower(:owner) = lower(«nick»)",
    "delete from Note where id > «rank» or :at < «due» or «due» < now()",
    "delete from Note where «kind» = body or body = «kind» or «kind» = :kind",
    `delete from Note where «status» = "open" or «kind» = "body"`,
    "select «id», «title» from Note order by «rank» desc, «id»",
    "select id + 1 as next from Note order by «next»",
    "select «status», count(«nick») as n, max(«title») as top from Note group by «status»",
    "select rank() over (partition by «status» order by «title») as n from Note",
    "select «title» || ' ' || «nick» as a, coalesce(«nick», «title») as b from Note",
    "select length(«title») + «rank» as a, cast(«rank» as string) as b from Note",
    "select case «status» when 'a' then 1 else 0 end as a from Note",
    "select «title» from Note union select «status» from Note",
    "update Note set rank = «rank» + 1, title = upper(«title») returning «id»",
    "update «Note» set «title» = «status», «rank» = 1 where status = «title»",
    "select «n».«id» as «x», n.«title» «y», «n».* from «Note» «n», «Note» m where m.id = 1",
    "with «few»(«a») as (select id from Note) select «a» from «few» join «few» b using («a»)",
    "insert into «Note» («id», «ownerId», «rank», «title») values (1, 'a', 1, 'b') on conflict («id») do nothing",
  ]) {
    const [quoted, bare] = both(marked, "$1").map(queryOf);
    assert.equal(sqlOf(quoted), sqlOf(bare), marked);
    const { diagnostics } = checkText(quoted);
    assert.ok(
      diagnostics.every(({ code }) => code === "ambiguous-quotes"),
      marked,
    );
    // Wherever strings would compile, the other reading is not taken in silence.
    const strings = checkText(queryOf(both(marked, "'$1'")[1]));
    assert.ok(diagnostics.length > 0 || hasErrors(strings.diagnostics), marked);
  }
  const byColumn = queryOf('delete from Note where "owner_id" <> :owner');
  assert.equal(sqlOf(byColumn), sqlOf(queryOf("delete from Note where ownerId <> :owner")));
});

test("a field that could be a string has a warning that says so, and a fix for each reading", () => {
  for (const marked of [
    "delete from Note where «ownerId» <> :owner",
    "delete from Note where :owner <> «ownerId»",
    "update Note set rank = 1 where not :owner = «ownerId»",
    "select id from Note where :title = «title»",
    "select id from Note where «nick» is null",
    "select id from Note order by «rank»",
    "select id from Note where status in (select «title» from Note)",
    "select upper(«title») as title from Note",
    "select count(«nick») as n from Note",
    "select cast(«rank» as int) as n from Note",
  ]) {
    const [quoted, bare] = both(marked, "$1").map(queryOf);
    assert.equal(sqlOf(quoted), sqlOf(bare), marked);
    const { diagnostics } = checkText(quoted);
    assert.is(diagnostics.length, 1, marked);
    const [{ severity, message, fixes }] = diagnostics;
    assert.is(severity, "warning");
    assert.match(message, /is the field `\w+` here, and not a string/);
    assert.equal(
      fixes.map((fix) => applyFix(quoted, fix)),
      [bare, queryOf(both(marked, "'$1'")[1])],
    );
  }
});

test("a field that cannot be a string has no warning", () => {
  for (const sql of [
    'select id from Note where :at < "due" and "rank" > 1 and "active"',
    'select id from "Note" where "ownerId" <> :owner order by "rank"',
  ]) {
    assert.equal(codesOf(queryOf(sql)), [], sql);
  }
});

test("where a string makes sense too it stays one, with a warning and a fix for each reading", () => {
  for (const marked of [
    "select id from Note where status = «active»",
    "select id from Note where «title» = status",
    "select id from Note where kind = «title» or :kind = «title»",
    "select id from Note where status in ('a', «title»)",
    "select id from Note where :sort = «active»",
    "select id from Note where :sort = «title»",
    "select id from Note where :sort <> «title»",
    "select id from Note where :sort like «title»",
    "delete from Note where :sort = «title» and title = :owner",
    "select upper(«title») as heading from Note",
    "select coalesce(nullif(status, «active»), «status») as a from Note",
    "select id from Note where :sort = «title» or rank > 1",
    "select id from Note order by case when :sort = «title» then title else status end",
    "select «title» as label, coalesce(nick, «title») as b, «title» || :owner as c from Note",
    "select 'a' as label, id from Note union select «title», id from Note",
    "select replace(:owner, «title», 'x') as a from Note",
    "update Note set status = «title»",
    "update Note set title = '' where :sort = «title»",
    "select id from Note where :sort = «title» union all select rank from Note where :sort = 'x'",
  ]) {
    const [quoted, single] = both(marked, "'$1'").map(queryOf);
    assert.equal(sqlOf(quoted), sqlOf(single), marked);
    const { diagnostics } = checkText(quoted);
    assert.equal(
      diagnostics.map(({ code, severity }) => `${severity} ${code}`),
      marked.match(/«/g).map(() => "warning ambiguous-quotes"),
      marked,
    );
    const fixed = (choice) => ({ edits: diagnostics.flatMap(({ fixes }) => fixes[choice].edits) });
    assert.is(applyFix(quoted, fixed(0)), single);
    assert.is(applyFix(quoted, fixed(1)), queryOf(both(marked, "$1")[1]));
  }
});

test("other text is a string, unless it is a slip or the statement quotes its names", () => {
  const codes = (sql) => codesOf(queryOf(sql));
  assert.equal(codes('select "x" as a from Note where status = "titles"'), []);
  assert.equal(codes('select string_agg(title, "id") as a from Note'), []);
  assert.equal(codes('delete from Note where "ownerid" <> :owner'), ["ambiguous-quotes"]);
  assert.equal(codes('delete from "Note" where "holder" <> :owner'), ["unknown-column"]);
});

test("checks, indexes, computed fields and views read double quotes in the same way", () => {
  const snapshot = (text) => JSON.stringify(snapshotOf(schemaOf(text)));
  const names = both(
    notes(`loud: string(20) @computed(upper(«title»))
      @@check(«title» <> '' and «rank» > 0)
      @@index([«rank», lower(«title»)], where: «nick» is not null)`) +
      "view Ranked { select «id» from Note where «ownerId» <> 'a' order by «rank» }",
    "$1",
  );
  assert.is(snapshot(names[0]), snapshot(names[1]));
  const strings = both(
    notes(`label: string(40) @computed(status || «title»)
      @@check(status <> «active»)
      @@index([rank], where: status = «active»)`) +
      "view Open { select id, «title» as label from Note where status = «active» }",
    "'$1'",
  );
  assert.is(snapshot(strings[0]), snapshot(strings[1]));
});

test("the editor knows a quoted name, and the formatter keeps its quotes", async () => {
  const sql = 'select n."rank" from Note n where "ra‸nk" > 1';
  const cursor = cursorIn({ "a.dsm": queryOf(sql) });
  assert.match(hover(cursor).markdown, "rank: int");
  assert.match(
    edited(cursor, rename(cursor, "place"))["a.dsm"],
    'n."place" from Note n where "place"',
  );
  const roles = classifyNames(cursor).filter(({ start, end }) => {
    return cursor.file.source.text.slice(start, end) === '"rank"';
  });
  assert.equal(
    roles.map(({ role }) => role),
    ["property", "property"],
  );

  const unsure = cursorIn({ "a.dsm": queryOf('select id from Note where status = "ti‸tle"') });
  const actions = codeActions(unsure, { start: unsure.offset, end: unsure.offset });
  assert.equal(
    actions.map(({ title }) => title),
    ["Change to `'title'`", "Change to `title`"],
  );

  const text = queryOf('SELECT "N"."id" AS "Id" FROM "Note" "N" ORDER BY "rank"');
  const formatted = await format(text, { parser: "dsm", plugins: [plugin] });
  assert.match(
    formatted.replace(/\s+/g, " "),
    'select "N"."id" as "Id" from "Note" "N" order by "rank"',
  );
});

for (const backend of backends) {
  test(`a quoted field decides which rows go, and in what order they come, on ${backend.name}`, async () => {
    const project = await buildProject(`${notes()}
      query forget(owner: string) { delete from Note where "ownerId" <> :owner }
      query ranked() { select id from Note order by "rank" }`);
    const { db } = await project.open(backend);
    try {
      const owners = ["ann", "bo", "ann"];
      await db.note.insertMany(
        owners.map((ownerId, id) => ({ id, ownerId, rank: -id, title: "" })),
      );
      assert.is(await db.queries.forget({ owner: "ann" }), 1);
      assert.equal(await db.queries.ranked(), [{ id: 2 }, { id: 0 }]);
    } finally {
      await db.close();
    }
  });
}

test.run();

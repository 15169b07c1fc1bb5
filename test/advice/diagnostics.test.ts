// Help that spells something out is followed in its fixture. Quick fixes are applied in
// test/compiler/diagnostics/fixtures.test.ts.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { test } from "uvu";
import { checkText } from "../support/check.js";
import { diagnosticFixtures } from "../support/diagnostic-fixtures.js";

/** By fixture: a part of the help, then pairs of what to replace and with what. */
const FOLLOWED = {
  "attributes/arguments": [
    ["It is written `@auto`", "@auto(1)", "@auto"],
    ["It is written `@column(name)`", "@column", '@column("first")'],
  ],
  "attributes/existing-tables": [
    ["Remove `using:` and `ops:`", "(using: gin)", ""],
    ['with `@column("...")`', '"A"', '"other"'],
  ],
  "expressions/names": [["such as `home.city`", "home <>", "home.city <>"]],
  "expressions/types": [
    ["Join text with `||`", "name + ", "name || "],
    ["`cast(... as decimal(10, 1))`", "(price)", "(cast(price as decimal(10, 1)))"],
    ["`coalesce(value, fallback)`", "weight * 2", "coalesce(weight * 2, 0)"],
    ["or make the field optional", "float", "float?"],
    ["Write `is not null`", "<> null", "is not null"],
    ["with `json_text`", "data =", "json_text(data, 'a') ="],
    ["`substr(text, start, length?)`", "substr(name)", "substr(name, 1)"],
  ],
  "fields/defaults": [["Add `?` to the field's type", "string", "string?"]],
  "fields/documents": [["or remove the default", " = {}", ""]],
  "fields/embedded": [
    ["as `json<Person>`", "Person?", "json<Person>?"],
    ["Make `links` required", "Links?", "Links"],
  ],
  "fields/enums": [["another `@value`", '"a"', '"other"']],
  "fields/singles": [
    ["Choose `setNull`", "cascade", "setNull"],
    ["or `restrict`", "cascade", "restrict"],
  ],
  "fields/too-large": [["or plain `json`", "d: T4", "d: json"]],
  "fields/types": [
    ["with `@references(Book)`", "book: Book", "bookId: int @references(Book)"],
    ["Put `?` or `[]` on the fields", "long?", "long"],
    ["Write `string(80)`", "string(0)", "string(80)"],
    ["`decimal(10, 2)` holds", "decimal", "decimal(10, 2)"],
    ["Write `json`", "json<string[]>", "json"],
  ],
  "keys/indexes": [["Index a part of it", "[details]", "[json_text(details, 'a')]"]],
  "keys/keys": [
    [
      "write `@@id([bookId, day])`",
      /bookId: int @id([^]*?)date @id/,
      "bookId: int$1date  @@id([bookId, day])",
    ],
    ["Remove the `?`", "int?", "int"],
  ],
  "names/clashes": [
    ['with `@column("...")`', /$/m, ' @column("other")'],
    ["Choose another `name:`", '"status"', '"other"'],
  ],
  "queries/clauses": [
    ["Add it to `group by`", "group by guildId", "group by guildId, name"],
    ["an aggregate such as `max`", "name,", "max(name) as name,"],
    ["Filter groups with `having`", /where sum.*/, "group by id having sum(score) > 1"],
  ],
  "queries/lists": [
    ["Put the whole condition in `on`", "using (name)", "and c.name = a.name"],
    ["`insert into Item default values`", "() values (), ()", "default values"],
  ],
  "queries/names": [
    ["all of them as `p.*`", /select id, .*/, "select p.*"],
    ["Add `on`", "Guild g", "Guild g on g.id = p.guildId"],
    ["or write `cross join`", "left join", "cross join"],
    ["Add `as` and a name", "score + 1", "score + 1 as next"],
    ["list the columns in place of `*`", "*", "p.id"],
    ["Use it as `:spare`, or remove it", ", spare: string", ""],
  ],
  "queries/results": [
    ["Write `one` for a whole row", "value", "one"],
    ["or remove the form to get a count", ": one", ""],
  ],
  "queries/unsettled": [["Give the table another alias", "as excluded", "as s"]],
  "queries/views-and-native": [
    ["Write `{ name: string } native { ... }`", "native", "{ name: string } native"],
    [
      'Add `postgres: """..."""`',
      "native {",
      'native { postgres: """select name from guild where id = :id"""',
    ],
    ["as in `(ib: string)`", /\(id: int\)(?=[^(]*:ib)/, "(id: int, ib: string)"],
  ],
  "queries/writes": [["Write `(id)`", "conflict (name)", "conflict (id)"]],
  "relations/actions": [["Add `?` to its type", "int", "int?"]],
  "relations/many-to-many": [
    ["Choose with `from: personId`", "(Friendship)", "(Friendship, from: personId)"],
  ],
  "relations/names": [["Name the relation with `as:`", "(Person)", "(Person, as: writer)"]],
  "relations/other-side": [["Use `senderId`", "subject", "senderId"]],
  "relations/references": [
    [
      "Refer to the key",
      /label: string @references\(Shelf.label/,
      "label: string  shelfKey: long @references(Shelf",
    ],
  ],
  "seeds/order": [["Remove one of the `after:` entries", "(after: [third])", ""]],
  "settings/postgres-limits": [
    ['with `@@table("...")`', '"point"', '"other"'],
    ["a shorter `@value`", /"a stored.*"/, '"short"'],
    ['with `@column("...")`', "int", 'int @column("other")'],
    ["Write `string`, with `@max`", "string(20000000)", "string @max(20000000)"],
  ],
  "settings/sqlite-limits": [
    ["or remove `@auto`", " @auto", ""],
    ["Remove this target from `@native`", ' @native(sqlite: "BIGINT")', ""],
    ["make this field `@unique`", "area: int @id", "id: int @id  area: int @unique"],
  ],
  "syntax/prisma": [
    ["Write `string(n)`", /String +@unique @db.VarChar\(200\)/, "string(200) @unique"],
    [
      "Remove the default, and write `@auto`",
      /id: string @id.*([^]*)= autoincrement\(\)/,
      "$1@id @auto",
    ],
    ["Write `now()`", "CURRENT_TIMESTAMP", "now()"],
  ],
  "syntax/unclosed": [["End it on the same line", '"untitled', '"untitled"']],
};

/** From the line of the diagnostic on, or else before it. */
function edited(text, { location }, from, to) {
  const start = text.lastIndexOf("\n", location.start) + 1;
  const [head, rest] = [text.slice(0, start), text.slice(start)];
  const changed = rest.replace(from, to);
  return changed === rest ? text.replace(from, to) : head + changed;
}

for (const [fixture, rows] of Object.entries(FOLLOWED)) {
  const { text } = diagnosticFixtures.find(({ name }) => name === `${fixture}.dsm`);
  for (const [help, from, to] of rows) {
    test(`${fixture}: ${help}`, () => {
      const before = checkText(text).diagnostics;
      const diagnostic = before.find((each) => each.help?.includes(help));
      ok(diagnostic, "No diagnostic has this help.");
      const after = checkText(edited(text, diagnostic, from, to)).diagnostics;
      const copies = (all, { message }) => all.filter((each) => each.message === message).length;
      ok(copies(after, diagnostic) < copies(before, diagnostic), diagnostic.message);
      const added = after.filter((each) => each.severity === "error" && copies(before, each) === 0);
      equal(
        added.map(({ message }) => message),
        [],
      );
    });
  }
}

test.run();

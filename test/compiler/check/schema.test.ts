import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkText, codesOf, schemaOf } from "../../support/check.js";
import { check } from "../../support/compiler.js";

const modelOf = (text, name = "T") => schemaOf(text).models.get(name);
const namesOf = (items) => items.map(({ name }) => name);

function defaultOf(field, declarations = "") {
  return modelOf(`${declarations}\nmodel T { id: int @id\n value: ${field} }`).columns[1].default;
}

test("a project without a database block has the default settings", () => {
  assert.equal(schemaOf("").settings, {
    targets: ["sqlite", "postgres"],
    url: { env: "DATABASE_URL", fallback: "sqlite:data.db" },
    output: "generated",
    migrations: "migrations",
    importExtension: "js",
  });
});

test("every setting is read", () => {
  const { settings } = schemaOf(`database Shop {
    targets: [postgres]  url: env(SHOP_URL)  output: "src/db"  migrations: "sql"  importExtension: none
  }`);
  assert.equal(settings, {
    name: "Shop",
    targets: ["postgres"],
    url: { env: "SHOP_URL" },
    output: "src/db",
    migrations: "sql",
    importExtension: "none",
  });
  assert.equal(schemaOf(`database A { url: "memory:" }`).settings.url, { fallback: "memory:" });
});

test("an enum keeps its order, stored values, labels and earlier names", () => {
  const { sqlName, was, members } = schemaOf(`enum OrderState {
    /// Not paid yet.
    open @label("Open")
    shut @value("CLOSED") @was(closed)
    @@was(State)
  }`).enums.get("OrderState");
  assert.equal([sqlName, was], ["order_state", "State"]);
  assert.equal(
    members.map(({ location: _, ...member }) => member),
    [
      { name: "open", doc: "Not paid yet.", value: "open", label: "Open" },
      { name: "shut", value: "CLOSED", was: "closed" },
    ],
  );
});

test("a column carries its attributes", () => {
  const { columns, title } = modelOf(`
    scalar Money: long from "./money.js"
    model T {
      id: long @id @auto
      name: string(80)? @column("Title") @collate(nocase) @native(postgres: "citext") @was(old)
        @min(1) @max(9) @pattern("^\\d+$") @label("Name") @multiline @readonly @hidden
      prices: Money[] @encrypted
      at: datetime @stored(epochMillis) @backfill(now())
      cached: Money @ignore
      @@title(name)
    }`);
  const { location: _, ...name } = columns[1];
  assert.equal(name, {
    kind: "column",
    name: "name",
    path: ["name"],
    column: "Title",
    type: { kind: "string", length: 80 },
    optional: true,
    nullable: true,
    auto: false,
    encrypted: false,
    was: "old",
    collation: "nocase",
    native: { postgres: "citext" },
    rules: { min: 1, max: 9, pattern: "^\\d+$" },
    form: { label: "Name", multiline: true, readonly: true, hidden: true },
  });
  assert.is(title, columns[1]);
  assert.equal(namesOf(columns), ["id", "name", "prices", "at"]);
  const [id, , prices, at] = columns;
  assert.equal([id.auto, prices.scalar, prices.encrypted], [true, "Money", true]);
  assert.equal(prices.type, { kind: "list", element: { kind: "long" } });
  assert.equal([at.stored, at.backfill.name], ["epochMillis", "now"]);
});

for (const [field, value] of [
  ["int = -2147483648", -2147483648],
  ["int = 1e3", 1000],
  ["long = 9007199254740991", 9007199254740991],
  ["bigint = 9223372036854775807", "9223372036854775807"],
  ['bigint = "-007"', "-7"],
  ["float = -0", 0],
  ["decimal(10, 2) = 9.5", "9.50"],
  ["decimal(10, 2) = -0.0", "0.00"],
  ["decimal(10, 4) = 1.5e-3", "0.0015"],
  ["decimal(30, 2) = 1234567890123456789012345.6e1", "12345678901234567890123456.00"],
  ['string(2) = "😀😀"', "😀😀"],
  ['uuid = "0F8FAD5B-D9CB-469F-A165-70867728950E"', "0f8fad5b-d9cb-469f-a165-70867728950e"],
  ['bytes = "00FF"', "00ff"],
  ['datetime = "2026-01-31T13:05:00.5+01:00"', "2026-01-31T12:05:00.500Z"],
  ['datetime = "0001-01-01"', "0001-01-01T00:00:00.000Z"],
  ['time = "13:05"', "13:05:00"],
  ["decimal(3, 1)[] = [1, .5]", ["1.0", "0.5"]],
  ['json = { a: [1, null, true], "__proto__": "x" }', '{"a":[1,null,true],"__proto__":"x"}'],
  ["Odd = Odd.one", "one"],
  ["Odd = true", "true"],
  ["Odd = null", "null"],
  ["Odd? = `null`", "null"],
]) {
  test(`the default of ${field}`, () => {
    assert.equal(defaultOf(field, "enum Odd { one, true, null }"), { kind: "constant", value });
  });
}

test("defaults that are not constants", () => {
  assert.equal(defaultOf("datetime = now()"), { kind: "now" });
  assert.equal(defaultOf("uuid = uuid()"), { kind: "uuid", version: 4 });
  assert.equal(defaultOf("string = uuid(7)"), { kind: "uuid", version: 7 });
  assert.equal(defaultOf('int = sql("1 + 1")'), { kind: "sql", text: "1 + 1" });
  assert.is(defaultOf("int? = null"), undefined);
});

test("a typed JSON default is in its stored form, even where the type holds itself", () => {
  const declarations = `
    enum Kind { leaf @value("L") }
    type Node { kind: Kind  size: bigint = 0  rest: json<Node[]> = [{ kind: leaf, size: 5, rest: [] }] }`;
  const { columns } = modelOf(`${declarations} model T { id: int @id  root: Node }`);
  assert.is(columns.at(-1).default.value, '[{"kind":"L","size":"5","rest":[]}]');
});

test("embedded types flatten, nest and take prefixes", () => {
  const { columns, fields } = modelOf(`
    model T { id: int @id  homeAddress: Address  work: Address? @prefix("") }
    type Address { city: string @column("town")  spot: Spot  note: string @ignore }
    type Spot { x: float  y: float? }`);
  assert.equal(
    columns.slice(1).map(({ path, column, nullable }) => [path.join("."), column, nullable]),
    [
      ["homeAddress.city", "home_address_town", false],
      ["homeAddress.spot.x", "home_address_spot_x", false],
      ["homeAddress.spot.y", "home_address_spot_y", true],
      ["work.city", "town", true],
      ["work.spot.x", "spot_x", true],
      ["work.spot.y", "spot_y", true],
    ],
  );
  assert.is(fields[2].fields[1].fields[0], columns[5]);
  assert.equal(fields[2].fields[2].path, ["work", "note"]);
});

test("lifecycle attributes add their fields last, or take those that exist", () => {
  const added = modelOf("model T { id: int @id  @@audit(by: true)  @@softDelete }");
  const kept = ["deletedAt", "createdAt", "updatedAt", "createdBy", "updatedBy"];
  assert.equal(namesOf(added.fields), ["id", ...kept]);
  assert.equal(namesOf([added.softDelete, ...Object.values(added.audit)]), kept);

  const taken = modelOf(`model T {
    id: int @id  gone: bool  createdAt: datetime  editor: int?  revision: int @version
    @@softDelete(gone)  @@audit(updatedBy: editor)
  }`);
  assert.equal(namesOf(Object.values(taken.audit)), ["createdAt", "updatedAt", "editor"]);
  assert.equal(
    [taken.softDelete, taken.audit.createdAt, taken.version].map((field) => field.default),
    [{ kind: "constant", value: false }, { kind: "now" }, { kind: "constant", value: 1 }],
  );
});

test("a seed keeps its options, and its rows as columns", () => {
  const { seeds } = schemaOf(`
    type Spot { x: int  y: int = 0 }
    model T { id: int @id @auto  spot: Spot?  at: datetime  @@audit }
    seed base { }
    seed demo(env: [development, test], after: [base], order: -1, version: 3) {
      T { spot: { x: 1 }, at: now() }
      T { spot: null, at: "2026-01-01" }
    }`);
  const [base, { environments, after, order, version, rows }] = seeds;
  assert.equal([base.environments, base.order, base.version], [undefined, 0, 1]);
  assert.equal([environments, after, order, version], [["development", "test"], ["base"], -1, 3]);
  const cell = ({ field, value }) =>
    `${field.column}=${"value" in value ? value.value : value.kind}`;
  assert.equal(
    rows.map(({ values }) => values.map(cell).join(" ")),
    ["spot_x=1 at=now", "spot_x=null spot_y=null at=2026-01-01T00:00:00.000Z"],
  );
});

test("keywords and the names of Object's members are ordinary names", () => {
  const { models } = schemaOf(`
    enum toString { constructor, __proto__ }
    model model { type: int @id  query: toString = __proto__  true: int  hasOwnProperty: int
      @@index([true, hasOwnProperty]) }
    model __proto__ { constructor: int @id @references(model, as: valueOf) }
    seed constructor { __proto__ { constructor: 1 } }`);
  assert.equal(namesOf(models.get("model").indexes), ["model_true_has_own_property_idx"]);
  assert.is(models.get("__proto__").repository, "__proto__Repository");
  assert.equal(codesOf("model T { id: constructor @id @toString(valueOf: 1) }"), [
    "unknown-type",
    "unknown-attribute",
  ]);
});

test("a schema with errors still has what could be understood", () => {
  const { schema } = checkText("model T { id: int @id  bad: Nope  name: string @min( }");
  assert.equal(namesOf(schema.models.get("T").columns), ["id", "name"]);
});

test("files share one scope in any order, and parsed files are used again", () => {
  const sources = [
    { path: "b.dsm", text: "model B { id: int @id  aId: int @references(A) }" },
    { path: "a.dsm", text: "model A { id: int @id  bs: B[] }" },
  ];
  const first = check(sources);
  assert.equal(first.diagnostics, []);
  assert.equal([...first.schema.models.keys()], ["A", "B"]);
  const parsed = first.trees.get("b.dsm");
  const second = check([sources[1], parsed]);
  assert.is(second.trees.get("b.dsm"), parsed);
  assert.equal(second.schema, first.schema);
});

test.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { codeActions } from "../../../compiler/ide/index.js";
import { CURSOR, cursorIn, edited, firstMigration, shop, shopAt } from "../../support/ide.js";

/** Applies the action whose title has `words`, and gives the text of the now sound project. */
function apply(buffers, words, onDisk) {
  const cursor = cursorIn(buffers, onDisk);
  const actions = codeActions(cursor, { start: cursor.offset, end: cursor.offset });
  const action = actions.find(({ title }) => title.includes(words));
  assert.ok(action, `${words} is not among: ${actions.map(({ title }) => title)}`);
  const files = edited(cursor, action.edits);
  const [name] = Object.keys(files);
  assert.equal(
    cursorIn({ ...files, [name]: CURSOR + files[name] }, onDisk).analysis.diagnostics,
    [],
  );
  return Object.values(files).join();
}

const alone = (text) => ({ "a.dsm": text });

test("the suggested spelling", () => {
  assert.match(apply(alone("model A { id: Str‸ing @id }"), "string"), "id: string @id");
  assert.match(apply(alone("model A { i‸d int @id }"), "id: int"), "id: int @id");
});

test("a missing key", () => {
  assert.match(apply(alone("model ‸A {\n  n: int\n}"), "@id"), "{\n  id: int @id @auto\n  n: int");
});

test("a missing model", () => {
  const text = "model A { id: int @id @references(Gu‸ild, as: guild) }";
  assert.match(apply(alone(text), "Create"), "model Guild {");
});

test("the other side of a relation", () => {
  assert.match(apply(shopAt("orderId: ‸ int"), "to `Order`"), "now()\n  orderLines: OrderLine[]\n");
  const cursor = cursorIn(shopAt("customerId: ‸int"));
  assert.equal(codeActions(cursor, { start: cursor.offset, end: cursor.offset }), []);

  const user = "model User {\n  id: int @id // key\n}\n";
  const unique = `${user}model Profile { user‸Id: int @id @references(User) }`;
  assert.match(apply(alone(unique), "User"), "// key\n  profile: Profile?\n");
  const two = `${user}model Reply { to‸Id: int @references(User) fromId: int @references(User) id: int @id }`;
  assert.match(apply(alone(two), "User"), "toReplies: Reply[] @via(to)");
});

test("the hint for what looks like a rename", () => {
  const onDisk = firstMigration(shop);
  const field = {
    ...shop,
    "shop.dsm": shop["shop.dsm"].replace("position:", "pl‸ace:").replace("position", "place"),
  };
  assert.match(apply(field, "@was(position)", onDisk), "place: int @was(position)");

  const before = "model Tag {\n  id: int @id\n  label: string\n}\n";
  const model = alone(before.replace("Tag", "Ta‸gs"));
  assert.match(apply(model, "@@was(Tag)", firstMigration(alone(before))), "\n  @@was(Tag)\n}");
});

test.run();

import { suite } from "uvu";
import * as assert from "uvu/assert";
import { TextDocument } from "vscode-languageserver-textdocument";
import { firstMigration, shop } from "../../support/ide.js";
import { startServer } from "../../support/language-client.js";
import { scratchFolder } from "../../support/scratch.js";

const test = suite("language server features");
const capabilities = { textDocument: { completion: { completionItem: { snippetSupport: true } } } };
const ORDERS = "orders.dsm";
let client;

test.before(async () => {
  const files = { ...shop, ...firstMigration(shop), ".prettierrc": '{ "tabWidth": 4 }' };
  // A folder whose URI has escapes, which clients and servers spell differently.
  const entries = Object.entries(files).map(([path, text]) => [`my café (1)/${path}`, text]);
  client = await startServer(`${scratchFolder(Object.fromEntries(entries))}/my café (1)`, {
    capabilities,
  });
});
test.before.each(() => client.open(ORDERS, shop[ORDERS]));
test.after(async () => assert.is(await client.stop(), 0));

const ask = (method, marked, more) =>
  client.request(`textDocument/${method}`, { ...client.at(ORDERS, marked), ...more });
const askOfFile = (method, name = ORDERS) =>
  client.request(`textDocument/${method}`, { textDocument: { uri: client.uri(name) } });
const apply = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);
const place = ({ uri, range }) => `${uri.split("/").at(-1)}:${range.start.line + 1}`;

test("an error appears at its place, with a fix, and clears", async () => {
  await client.replace(ORDERS, "datetime", "datetim");
  const [{ range, message, severity }] = await client.diagnostics(ORDERS, "unknown-type");
  assert.equal([range.start, severity], [client.at(ORDERS, "‸datetim").position, 1]);
  assert.match(message, "Did you mean `datetime`?");

  const [action] = await ask("codeAction", "‸datetim", { range, context: { diagnostics: [] } });
  assert.equal(action.edit.changes, { [client.uri(ORDERS)]: [{ range, newText: "datetime" }] });
  await client.replace(ORDERS, "datetim", "datetime");
  await client.diagnostics(ORDERS);
});

test("a change that would destroy data is a warning", async () => {
  await client.replace(ORDERS, "@@softDelete", "");
  const [warning] = await client.diagnostics(ORDERS, "data-loss");
  assert.is(warning.severity, 2);
  const [{ losses }] = await client.request("dsm/projects", {});
  assert.match(losses.join(), "deletedAt");
});

test("completion", async () => {
  await client.replace(ORDERS, "@@softDelete", "@@uni");
  const items = await ask("completion", "@@uni‸");
  const { textEdit, insertTextFormat } = items.find(({ label }) => label === "@@unique");
  assert.equal([textEdit.newText, insertTextFormat], ["@@unique([$1])", 2]);
  assert.equal(textEdit.range.start, client.at(ORDERS, "‸@@uni").position);
});

test("signature help and hover", async () => {
  const { signatures, activeParameter } = await ask("signatureHelp", "where: ‸status");
  const [{ label, parameters }] = signatures;
  assert.is(label.slice(...parameters[activeParameter].label), "where:");
  assert.match((await ask("hover", "from Cus‸tomer")).contents.value, "Someone who buys.");
  assert.is(await ask("hover", "‸model"), null);
});

test("definition, references and highlights", async () => {
  assert.is(place(await ask("definition", "l.pri‸ce")), "shop.dsm:30");
  const uses = await ask("references", "model Or‸der", { context: { includeDeclaration: false } });
  assert.equal(uses.map(place).sort(), ["orders.dsm:14", "shop.dsm:20", "shop.dsm:28"]);
  assert.equal(
    (await ask("documentHighlight", "model Or‸der")).map(({ kind }) => kind),
    [3, 2],
  );
});

test("outline, workspace symbols and folding", async () => {
  const outline = await askOfFile("documentSymbol");
  assert.equal(
    outline.map(({ name }) => name),
    ["Order", "Spending", "bigSpenders", "regulars"],
  );
  assert.equal(
    outline[0].children.map(({ detail }) => detail),
    ["int", "int", "Status", "datetime"],
  );
  const found = await client.request("workspace/symbol", { query: "ordli" });
  assert.equal(
    found.map(({ name, location }) => [name, place(location)]),
    [["OrderLine", "shop.dsm:27"]],
  );
  const [first, second] = await askOfFile("foldingRange");
  assert.equal(
    [first, second],
    [
      { startLine: 0, endLine: 7 },
      { startLine: 10, endLine: 16 },
    ],
  );
});

test("semantic tokens", async () => {
  const { data } = await askOfFile("semanticTokens/full");
  // `Order`, a class being declared; `id`, a property being declared; `int`, a type.
  assert.equal(data.slice(0, 15), [0, 6, 5, 1, 1, 1, 2, 2, 5, 1, 0, 12, 3, 4, 0]);
});

test("rename reaches a file that is not open, and adds the hint", async () => {
  assert.is((await ask("prepareRename", "l.pri‸ce")).placeholder, "price");
  const { changes } = await ask("rename", "l.pri‸ce", { newName: "cost" });
  const editsOf = (name) => Object.entries(changes).find(([uri]) => uri.endsWith(name))[1];
  assert.match(apply(shop[ORDERS], editsOf(ORDERS)), "sum(l.cost)");
  assert.match(apply(shop["shop.dsm"], editsOf("shop.dsm")), "cost:    decimal(10, 2) @was(price)");
  const refusal = await ask("rename", "l.pri‸ce", { newName: "position" }).catch((error) => error);
  assert.match(refusal.message, "`position` is declared twice");
});

test("formatting follows Prettier's settings, keeps CRLF, and refuses what does not parse", async () => {
  const text = "enum A { a }\r\nmodel B { id:int @id }\r\n";
  await client.open("new.dsm", text);
  const edits = await askOfFile("formatting", "new.dsm");
  assert.is(apply(text, edits), "enum A { a }\r\n\r\nmodel B {\r\n    id: int @id\r\n}\r\n");
  await client.replace("new.dsm", ":int", "");
  assert.is(await askOfFile("formatting", "new.dsm"), null);
  assert.match(client.messages.at(-1), "Not formatted, because of line 2");
  await client.close("new.dsm");
});

test("a model's SQL and the diagram", async () => {
  const [{ file, current }] = await client.request("dsm/projects", client.at(ORDERS, "placed‸At"));
  assert.is(current, "Order");
  const sql = await client.request("dsm/sql", { file, name: current });
  assert.match(sql, /^-- sqlite\n\nCREATE TABLE "order"[^]*-- postgres/);
  assert.match(await client.request("dsm/diagram", { file }), 'data-name="OrderLine"');
  await client.replace(ORDERS, "model", "");
  const refusal = await client.request("dsm/diagram", { file }).catch((error) => error);
  assert.match(refusal.message, "errors first");
});

test.run();

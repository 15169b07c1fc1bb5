import * as assert from "uvu/assert";
import { createRandom } from "../../../queries/support/random.js";
import { sqlite } from "../../../support/backends.js";
import { driveGrid, pageSuite } from "./page-driver.js";
import { Spreadsheet } from "./spreadsheet-model.js";
import { migratedProject } from "./support.js";

const schema = `model Cell { id: int @id @auto  a: string?  b: long?  c: bigint?  edits: int @version }`;
const test = pageSuite("the grid against a plain spreadsheet", () =>
  migratedProject({ "schema.dsm": schema }, sqlite),
);
const SEEDS = Number(process.env.DSM_RUNS ?? 2);
const STEPS = 70;
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Each does one thing to both the page and the model. They keep to the three columns of values. */
function movesFor(grid, sheet, random) {
  const digit = () => String(1 + random.below(9));
  const number = () => random.some(1, 3, digit).join("");
  const isOnRow = () => sheet.row < sheet.cells.length;
  async function arrow(isExtending) {
    const from = isExtending ? (sheet.reach ?? sheet) : sheet;
    const places = Object.entries(ARROWS).map(([key, [down, across]]) => [
      key,
      from.row + down,
      from.column + across,
    ]);
    const [key, ...to] = random.pick(
      places.filter(([, row, column]) => row >= 0 && column >= 0 && column < sheet.width),
    );
    await grid.keys(isExtending ? `<Shift+${key}>` : `<${key}>`);
    if (isExtending) sheet.extend(...to);
    else sheet.go(...to);
  }
  async function finish() {
    const tabs = sheet.column < sheet.width - 1 && random.chance(50);
    await grid.keys(tabs ? "<Tab>" : "<Enter>");
    if (tabs) sheet.tab();
    else sheet.enter();
  }
  async function type() {
    const text = number();
    await grid.keys(text);
    if (random.chance(10)) return grid.keys("<Escape>");
    sheet.type(text);
    await (random.chance(40) ? arrow(false) : finish());
  }
  async function undo() {
    if (sheet.past.length === 0) return;
    await grid.keys("<Control+z>");
    sheet.travel(sheet.past, sheet.future);
  }
  return [
    ...[type, type, type, type, undo, undo],
    ...[false, false, true, true].map((isExtending) => () => arrow(isExtending)),
    async function amend() {
      const [old, added] = [sheet.cells[sheet.row]?.[sheet.column] ?? "", digit()];
      const [keys, text] = random.pick([
        [`<Backspace> ${added}`, old.slice(0, -1) + added],
        [`<Home> <Delete> ${added}`, added + old.slice(1)],
        [`<Control+a> ${added}`, added],
        [`<Shift+ArrowLeft> ${added}`, old.slice(0, -1) + added],
      ]);
      await grid.keys("<F2>", keys);
      sheet.type(text);
      await finish();
    },
    async function clear() {
      await grid.keys("<Delete>");
      sheet.fill("");
    },
    async function fill() {
      if (!isOnRow()) return;
      const text = number();
      await grid.keys(text, "<Control+Enter>");
      sheet.fill(text);
    },
    async function fillDown() {
      await grid.keys("<Control+d>");
      sheet.fillDown();
    },
    async function paste() {
      const width = 1 + random.below(sheet.width - sheet.range.columns[0]);
      const block = random.some(1, 4, () =>
        random.some(width, width, () => (random.chance(15) ? "" : number())),
      );
      await grid.paste(block.map((row) => `${row.join("\t")}\r\n`).join(""));
      sheet.paste(block);
    },
    async function copyDown() {
      const block = sheet.copy();
      if (block.length === 0 || sheet.column + block[0].length > sheet.width) return;
      await grid.keys("<Control+c> <ArrowDown> <Control+v>");
      sheet.go(sheet.row + 1, sheet.column);
      sheet.paste(block);
      // A copy that waits its turn would overwrite what the next move puts on the clipboard.
      await grid.settle();
      await grid.hold();
    },
    async function undoAndRedo() {
      await undo();
      while (sheet.future.length > 0 && random.chance(75)) {
        await grid.keys(random.pick(["<Control+y>", "<Control+Shift+Z>"]));
        sheet.travel(sheet.future, sheet.past);
      }
    },
  ];
}

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`random keys, pastes and undos with late responses, seed ${seed}`, async (ui) => {
    const { db } = ui;
    const [grid, random] = [driveGrid(ui), createRandom(seed)];
    const stored = async () =>
      (await db.cell.findAll()).map(({ a, b, c }) => [a, b, c].map((value) => String(value ?? "")));
    await ui.sql("delete from cell");
    await db.cell.insertMany([1, 2, 3, 4].map((n) => ({ a: `${n}`, b: n * 10, c: null })));
    const sheet = new Spreadsheet(await stored());
    const moves = movesFor(grid, sheet, random);
    await grid.open({ table: "Cell" }, 1, "A");
    await grid.hold();
    for (let step = 0; step < STEPS; step++) {
      await random.pick(moves)();
      grid.release(random.below(4));
    }
    await grid.settle();
    assert.equal(await stored(), sheet.cells);

    const [first = sheet.cells] = sheet.past;
    await grid.keys(...sheet.past.map(() => "<Control+z>"));
    await grid.settle();
    assert.equal(await stored(), first);
    await ui.page.unrouteAll({ behavior: "wait" });
  });
}

test.run();

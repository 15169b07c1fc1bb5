// What is done to a range of cells as a whole.
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import { defuse, undefuse } from "../../../transfer/spreadsheet-text.js";
import { MASK, MOST_ROWS_WRITTEN, type CellInput, type ShownRow } from "../../protocol.js";
import { call, RequestFailed } from "../api.js";
import { countOf } from "../project.js";
import { reportRefusal, reportSaved } from "../toast.js";
import { formatCells, parseCells, textOf } from "./clipboard.js";
import type { Entry, Line, Mark, SheetRows } from "./sheet-rows.js";

export interface Range {
  readonly lines: readonly Line[];
  readonly columns: readonly FormColumn[];
}

export function markOf(
  { field }: FormColumn,
  text: string,
  input: CellInput,
  isOfMany?: boolean,
): Mark {
  return { text: field.secret ? MASK : text, input, isOfMany };
}

async function writeRange(
  rows: SheetRows,
  { lines, columns }: Range,
  verb: string,
  cellAt: (row: number, column: number) => readonly [text: string, input: CellInput],
): Promise<void> {
  if (lines.length * columns.length === 0) return;
  const entries = lines.map((line, row): Entry => [
    line,
    columns.map((column, at) => [column, markOf(column, ...cellAt(row, at), true)]),
  ]);
  const added = lines.filter(({ row }) => !row).length;
  const text = `${verb} ${countOf(lines.length * columns.length, "cell")}${added > 0 ? `, adding ${countOf(added)}` : ""}.`;
  const refusal = await rows.write(entries, text);
  if (!refusal) return reportSaved(text);
  // Bad cells are listed under the grid.
  if (!refusal.cells) reportRefusal(`Nothing was ${verb.toLowerCase()}. ${refusal.message}`);
}

const storedOf = ({ lines, columns }: Range): Range => ({
  lines: lines.filter(({ row }) => row),
  columns,
});

/** Puts one thing in every cell. */
export function fillWith(
  rows: SheetRows,
  range: Range,
  text: string,
  input: CellInput,
): Promise<void> {
  return writeRange(rows, storedOf(range), input === null ? "Cleared" : "Filled", () => [
    text,
    input,
  ]);
}

/** Copies the first line into the others. */
export async function fillDown(rows: SheetRows, range: Range): Promise<void> {
  const {
    lines: [first, ...lines],
    columns,
  } = storedOf(range);
  const source = first?.row;
  if (!source) return;
  const texts = columns.map((column) => textOf(rows.table, source, column));
  await writeRange(rows, { lines, columns }, "Filled", (_, at) => [
    texts[at] ?? "",
    { like: source.key },
  ]);
}

/** Repeats the block where it fits evenly into the range. `onward` are the columns from the range's first on. */
export async function paste(
  rows: SheetRows,
  range: Range,
  onward: readonly FormColumn[],
  text: string,
): Promise<{ height: number; width: number }> {
  const block = parseCells(text);
  const blockWidth = block.reduce((most, { length }) => Math.max(most, length), 0);
  const selected = storedOf(range).lines.length;
  const repeats =
    selected > 0 && selected % block.length === 0 && range.columns.length % blockWidth === 0;
  const [height, width] = repeats ? [selected, range.columns.length] : [block.length, blockWidth];
  const refuse = (why: string): never => {
    throw new RequestFailed({ message: `Nothing was pasted: ${why}.` });
  };
  if (width > onward.length)
    refuse(`it has ${width} columns, and there is room for ${onward.length}`);
  if (height > MOST_ROWS_WRITTEN) refuse(`more than ${countOf(MOST_ROWS_WRITTEN)} need an import`);
  const lines = await rows.linesFrom(rows.lines.indexOf(range.lines[0] as Line), height);
  await writeRange(rows, { lines, columns: onward.slice(0, width) }, "Pasted", (row, column) => {
    const pasted = undefuse(block[row % block.length]?.[column % blockWidth] ?? "");
    return [pasted, { pasted }];
  });
  return { height, width };
}

function isCut(row: ShownRow | undefined, columns: readonly FormColumn[]): row is ShownRow {
  return columns.some(({ name, field }) => !field.secret && row?.withheld.includes(name));
}

function copyOf(
  { table }: SheetRows,
  rows: readonly (ShownRow | undefined)[],
  columns: readonly FormColumn[],
): string {
  const cell = (row: ShownRow | undefined, column: FormColumn): string => {
    const text = textOf(table, row, column);
    const isWords =
      ["string", "enum"].includes(column.field.type) || table.model.referenceOf(column);
    return isWords ? defuse(text) : text;
  };
  return formatCells(rows.map((row) => columns.map((column) => cell(row, column))));
}

/** Absent where the page does not have every value in full. */
export function copyAtOnce(rows: SheetRows, range: Range): string | undefined {
  const shown = storedOf(range).lines.map(({ row }) => row);
  if (rows.unsaved > 0 || shown.some((row) => isCut(row, range.columns))) return undefined;
  return copyOf(rows, shown, range.columns);
}

export async function copyInFull(rows: SheetRows, range: Range): Promise<string> {
  const whole = [];
  for (const { row } of storedOf(range).lines) {
    if (!isCut(row, range.columns)) whole.push(row);
    else if (row.key.length > 0)
      whole.push(await call("row", { table: rows.table.name, key: row.key }));
    else
      throw new RequestFailed({
        message: "Nothing was copied: some cells are too long. Export the rows instead.",
      });
  }
  return copyOf(rows, whole, range.columns);
}

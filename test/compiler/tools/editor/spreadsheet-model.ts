/**
 * A spreadsheet in which nothing takes time. Rows and columns count from 0, an empty cell is "",
 * and there is one blank row after the last.
 */
export class Spreadsheet {
  row = 0;
  column = 0;
  reach = undefined;
  firstTabbed = undefined;
  past = [];
  future = [];

  constructor(cells) {
    this.cells = cells;
    this.width = cells[0].length;
  }

  /** The selected rows that exist, and the selected columns. */
  get range() {
    const { row, column } = this.reach ?? this;
    const span = (a, b) =>
      Array.from({ length: Math.abs(a - b) + 1 }, (_, at) => Math.min(a, b) + at);
    const rows = span(row, this.row).filter((each) => each < this.cells.length);
    return { top: Math.min(row, this.row), rows, columns: span(column, this.column) };
  }

  go(row, column) {
    Object.assign(this, { row: Math.min(row, this.cells.length), column });
    this.reach = this.firstTabbed = undefined;
  }

  extend(row, column) {
    this.reach = { row: Math.min(row, this.cells.length), column };
    this.firstTabbed = undefined;
  }

  tab() {
    const first = this.firstTabbed ?? this.column;
    this.go(this.row, this.column + 1);
    this.firstTabbed = first;
  }

  enter() {
    this.go(this.row + 1, this.firstTabbed ?? this.column);
  }

  write(rows, columns, textAt) {
    if (rows.length === 0) return;
    this.past.push(structuredClone(this.cells));
    this.future = [];
    for (const [down, row] of rows.entries()) {
      this.cells[row] ??= Array(this.width).fill("");
      for (const [across, column] of columns.entries())
        this.cells[row][column] = textAt(down, across);
    }
  }

  type(text) {
    this.write([this.row], [this.column], () => text);
  }

  fill(text) {
    this.write(this.range.rows, this.range.columns, () => text);
  }

  fillDown() {
    const { rows, columns } = this.range;
    const isOneRow = (this.reach ?? this).row === this.row;
    const [source, ...others] = isOneRow && this.row > 0 ? [this.row - 1, ...rows] : rows;
    this.write(others, columns, (_, at) => this.cells[source][columns[at]]);
  }

  copy() {
    const { rows, columns } = this.range;
    return rows.map((row) => columns.map((column) => this.cells[row][column]));
  }

  paste(block) {
    const { top, rows, columns } = this.range;
    const [high, wide] = [block.length, block[0].length];
    const repeats = rows.length > 0 && rows.length % high === 0 && columns.length % wide === 0;
    const from = (first, length) => Array.from({ length }, (_, at) => first + at);
    const [down, across] = repeats ? [rows, columns] : [from(top, high), from(columns[0], wide)];
    this.write(down, across, (row, column) => block[row % high][column % wide]);
    Object.assign(this, { row: top, column: columns[0] });
    this.reach = { row: down.at(-1), column: across.at(-1) };
  }

  travel(from, to) {
    to.push(this.cells);
    this.cells = from.pop();
    for (const place of [this, this.reach ?? this])
      place.row = Math.min(place.row, this.cells.length);
  }
}

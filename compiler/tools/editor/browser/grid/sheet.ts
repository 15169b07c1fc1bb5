import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import type { CellInput, Filter, Selection, ShownRow } from "../../protocol.js";
import { RequestFailed } from "../api.js";
import { labelOf, type Table } from "../project.js";
import { reportRefusal, travel } from "../toast.js";
import { parseCells, textOf } from "./clipboard.js";
import { fitsInCell, insertText, pressIn, type Draft } from "./draft.js";
import { moved, within, type Position, type Press } from "./grid-focus.js";
import { firstPage, pageAfter, type Paging } from "./pager.js";
import {
  copyAtOnce,
  copyInFull,
  fillDown,
  fillWith,
  markOf,
  paste,
  type Range,
} from "./range-edits.js";
import { SheetRows, type Entry, type Line } from "./sheet-rows.js";
import { Turns } from "./turns.js";

/** What the page around the grid provides. */
export interface Host {
  readonly columns: readonly FormColumn[];
  readonly hasPicks: boolean;
  readonly onOpen: (row: ShownRow) => void;
  /** Opens the row that a cell refers to. */
  readonly onFollow: (row: ShownRow, column: FormColumn) => void;
  readonly onFilter: (filter: Filter) => void;
  readonly onPick: (rows: readonly ShownRow[]) => void;
  readonly onDelete: (row: ShownRow) => void;
  readonly onSort: (column: FormColumn) => void;
}

/** The grid as a spreadsheet: where the cursor is, what is being typed, and what each key does. */
export class Sheet {
  readonly rows: SheetRows;
  host!: Host;
  /** Absent while the grid is not on the page. Its saves go on all the same. */
  onChange: (() => void) | undefined;
  draft: Draft | undefined;
  #cursor: Position = { row: 1, column: 1 };
  /** The range's corner opposite the cursor. */
  #reach: Position | undefined;
  /** Where Tab was first pressed, which Enter goes back to. */
  #firstTabbed: number | undefined;
  #wanted: Selection | undefined;
  /** A copy that has not reached the clipboard yet. */
  #copying: { text?: string } | undefined;
  /** The row that was clicked has gone, and the keys that waited behind the click were for it. */
  #isAstray = false;
  #isStale = false;
  #isRefreshing = false;
  readonly #turns = new Turns(() => this.#changed());

  constructor(table: Table) {
    this.rows = new SheetRows(table);
  }

  get isWaiting(): boolean {
    return this.#turns.isWaiting;
  }

  get isBusy(): boolean {
    return this.isWaiting || this.rows.unsaved > 0;
  }

  get #last(): Position {
    return { row: this.rows.lines.length, column: this.host.columns.length };
  }

  get cursor(): Position {
    return within(this.#cursor, this.#last);
  }

  get reach(): Position {
    return this.#reach ? within(this.#reach, this.#last, 1) : this.cursor;
  }

  /** The top left and bottom right of what is selected. */
  get corners(): [Position, Position] {
    const { cursor, reach } = this;
    const corner = (pick: typeof Math.min): Position => ({
      row: pick(cursor.row, reach.row),
      column: pick(cursor.column, reach.column),
    });
    return [corner(Math.min), corner(Math.max)];
  }

  /** Empty on the header and the check boxes. */
  get range(): Range {
    const [from, to] = this.corners;
    if (from.row === 0 || from.column === 0) return { lines: [], columns: [] };
    return {
      lines: this.rows.lines.slice(from.row - 1, to.row),
      columns: this.host.columns.slice(from.column - 1, to.column),
    };
  }

  get #canWrite(): boolean {
    return (
      this.rows.table.canChange && !this.rows.selection?.deleted && this.range.lines.length > 0
    );
  }

  #changed(): void {
    this.#isAstray &&= this.isWaiting;
    if (this.#isStale) void this.refresh();
    this.onChange?.();
  }

  /** Follows the database, but never under an edit. */
  async refresh(): Promise<void> {
    const isIdle = (): boolean => !this.isBusy && !this.draft;
    this.#isStale = true;
    if (this.#isRefreshing || !isIdle() || !this.onChange) return;
    this.#isStale = false;
    this.#isRefreshing = true;
    const { lines } = this.rows;
    // Each write and each load replaces the lines, and what was read before it is out of date.
    const isWanted = (): boolean => isIdle() && this.rows.lines === lines;
    await this.#load(() => {
      this.#isStale ||= !isWanted();
      return isWanted();
    });
    this.#isRefreshing = false;
    this.#changed();
  }

  /** The cursor stays with its row. */
  async #load(isWanted = (): boolean => true): Promise<void> {
    let [lines, isShown] = [this.rows.lines, false];
    await this.rows.load(() => {
      lines = this.rows.lines;
      return (isShown = isWanted());
    });
    const follow = (position: Position): Position => {
      const at = this.rows.lines.indexOf(lines[position.row - 1] as Line);
      const isStored = at >= 0 && this.rows.lines[at]?.row;
      return {
        ...position,
        row: isStored ? at + 1 : Math.min(position.row, Math.max(1, this.#last.row)),
      };
    };
    if (!isShown) return;
    this.#cursor = follow(this.#cursor);
    this.#reach &&= follow(this.#reach);
  }

  #changeRows(work: () => Promise<unknown>): void {
    this.#turns.waitFor(work, () => this.#load());
  }

  /** Runs `action` in its turn, after whatever is being typed has been entered. */
  #afterDraft(action: () => void): void {
    this.#turns.take(() => {
      this.#commit();
      this.#turns.next(action);
    });
  }

  /** For an edit from outside the grid. */
  changeRows(work: () => Promise<unknown>): void {
    this.#turns.take(() => this.#changeRows(work));
  }

  show(selection: Selection): void {
    this.#wanted = selection;
    this.#afterDraft(() => {
      if (this.#wanted === selection) this.#turn(selection, firstPage(this.rows.paging.size));
    });
  }

  turn(paging: Paging): void {
    this.#afterDraft(() => this.#turn(this.rows.selection as Selection, paging));
  }

  #turn(selection: Selection, paging: Paging, column = this.#cursor.column): void {
    this.#turns.waitFor(async () => {
      this.rows.turnTo(selection, paging);
      this.onChange?.();
      await this.rows.load();
      this.#cursor = { row: Math.min(this.#cursor.row, 1), column };
      this.#reach = undefined;
    });
  }

  /** A click is on the row that was under it, wherever that is by its turn. */
  point(position: Position, extend = false): void {
    const line = this.rows.lines[position.row - 1];
    this.#afterDraft(() => {
      const at = line?.row ? this.rows.lines.indexOf(line) + 1 : 0;
      this.#go({ ...position, row: at || position.row }, extend);
      this.#isAstray = line?.row !== undefined && at === 0;
    });
  }

  edit(): void {
    this.#atCursor(() => this.draft ?? this.#edit());
  }

  /** Starts with no text, for an input method to type into. */
  compose(): void {
    if (!this.isWaiting && !this.draft) this.#turns.take(() => this.#type(""));
  }

  commit(draft: Draft): void {
    this.#turns.take(() => this.draft === draft && this.#commit());
  }

  discard(): void {
    this.#turns.take(() => this.rows.discard());
  }

  /** The box that shows the draft takes the other keys by itself. */
  endsDraft({ key, command, isText }: Press): boolean {
    if (isText || key === "Backspace" || key === "Delete" || key === "F2") return false;
    if (["Enter", "Tab", "Escape"].includes(key) || (command && key === "z")) return true;
    return this.draft?.replaces === true && key.length > 1;
  }

  #atCursor(action: () => void): void {
    this.#turns.take(() =>
      this.#isAstray
        ? reportRefusal("Nothing was entered: the row that you clicked is no longer here.")
        : action(),
    );
  }

  press(press: Press): void {
    this.#atCursor(() => (this.draft ? this.#pressInDraft(this.draft, press) : this.#press(press)));
  }

  #pressInDraft(draft: Draft, press: Press): void {
    const { key, shift, command, isText } = press;
    if (isText) insertText(draft, key);
    else if (!this.endsDraft(press)) pressIn(draft, press);
    else if (key === "Escape" || key === "z") this.draft = undefined;
    else if (key === "Enter" && command && draft.line.row) {
      this.draft = undefined;
      this.#changeRows(() => fillWith(this.rows, this.range, ...entered(draft)));
    } else {
      this.#commit();
      this.#turns.next(() => {
        const { row, column } = this.cursor;
        if (key === "Enter")
          this.#go({
            row: shift ? Math.max(1, row - 1) : row + 1,
            column: this.#firstTabbed ?? column,
          });
        else this.#press({ ...press, shift: shift && key === "Tab" });
        // Whoever is typing means to go on, which the header and the check boxes would not take.
        this.#cursor = within(this.#cursor, this.#last, 1);
      });
    }
  }

  #press(press: Press): void {
    const { key, shift, command, isText } = press;
    const { cursor, host, rows } = this;
    const [line, column] = [rows.lines[cursor.row - 1], host.columns[cursor.column - 1]];
    const corner = { row: rows.stored.length, column: host.columns.length };
    const to = moved(shift ? this.reach : cursor, press, corner);
    if (to) this.#go(to, shift);
    else if (command && !["Enter", "Delete", "Backspace"].includes(key))
      this.#command(press, corner);
    else if (key === "Tab") this.#tab(shift);
    else if (key === "Escape") {
      this.#reach = undefined;
      rows.discard((mark) =>
        [...(line?.marks ?? [])].some(
          ([field, each]) => each === mark && (field === column?.name || !line?.row),
        ),
      );
    } else if (!line) {
      if (key !== "Enter" && key !== " ") return;
      if (column) host.onSort(column);
      else this.#pick(rows.lines);
    } else if (key === "Enter" && shift) this.#open(line);
    else if (key === "Enter" && command && line.row && column) host.onFollow(line.row, column);
    else if (key === "Enter" || key === "F2") this.#edit();
    else if (key === " ") this.#pick(column ? this.range.lines : [line]);
    else if (isText) this.#type(key);
    else if (key === "Delete" && (host.hasPicks || !column)) {
      if (line.row && rows.table.canChange) host.onDelete(line.row);
    } else if (this.#canWrite) this.#changeRows(() => fillWith(rows, this.range, "", null));
  }

  #command({ key, shift }: Press, corner: Position): void {
    if (key === "z" || key === "y")
      this.#changeRows(() => travel(key === "y" || shift ? "redo" : "undo"));
    else if (key === "a") [this.#cursor, this.#reach] = [{ row: 1, column: 1 }, corner];
    else if (key === "d" && this.#canWrite) {
      const { lines, columns } = this.range;
      // A single row is filled from the one above it.
      const above = lines.length === 1 ? this.rows.lines[this.cursor.row - 2] : undefined;
      this.#changeRows(() =>
        fillDown(this.rows, { lines: above ? [above, ...lines] : lines, columns }),
      );
    }
  }

  #go(to: Position, extend = false): void {
    const { cursor, rows } = this;
    this.#firstTabbed = undefined;
    if (extend && cursor.row > 0 && cursor.column > 0) {
      this.#reach = within(to, this.#last, 1);
    } else if (to.row > this.#last.row && cursor.row === this.#last.row && rows.page?.next) {
      this.#turn(rows.selection as Selection, pageAfter(rows.paging, rows.page), to.column);
    } else [this.#cursor, this.#reach] = [within(to, this.#last), undefined];
  }

  #tab(isBack: boolean): void {
    const { row, column } = this.cursor;
    const first = this.#firstTabbed ?? column;
    const last = this.#last;
    if (isBack)
      this.#go(
        column > 1
          ? { row, column: column - 1 }
          : row > 1
            ? { row: row - 1, column: last.column }
            : this.cursor,
      );
    else if (column === last.column) this.#go({ row: row + 1, column: 1 });
    else {
      this.#go({ row, column: column + 1 });
      this.#firstTabbed = first;
    }
  }

  #pick(lines: readonly Line[]): void {
    if (this.rows.table.canChange) this.host.onPick(lines.flatMap(({ row }) => row ?? []));
  }

  #open({ row }: Line): void {
    if (row && row.key.length > 0) this.host.onOpen(row);
  }

  #type(text: string, replaces = true): void {
    const { row, column } = this.cursor;
    if (!this.#canWrite) return;
    this.draft = {
      line: this.rows.lines[row - 1] as Line,
      column: this.host.columns[column - 1] as FormColumn,
      text,
      caret: text.length,
      replaces,
      isTouched: replaces && text !== "",
    };
  }

  #edit(): void {
    const { cursor, rows } = this;
    const [line, column] = [rows.lines[cursor.row - 1], this.host.columns[cursor.column - 1]];
    if (!line) return;
    const mark = column && line.marks.get(column.name);
    if (mark && !mark.problem && line.row && rows.unsaved > 0) {
      // The edit starts from what the cell turns out to hold.
      this.#turns.waitFor();
      return this.#turns.next(() => this.#edit());
    }
    const fits =
      column &&
      !column.readonly &&
      ((mark && !column.field.secret) || fitsInCell(column, line.row));
    if (!fits || !this.#canWrite) return this.#open(line);
    this.#type(
      column.field.secret ? "" : (mark?.text ?? textOf(rows.table, line.row, column)),
      false,
    );
    if (this.draft && mark?.input && !column.field.secret) this.draft.isTouched = true;
  }

  #commit(): void {
    const { draft, rows } = this;
    this.draft = undefined;
    if (!draft?.isTouched && !draft?.choice) return;
    const { line, column } = draft;
    const { model } = rows.table;
    const cell = [column, markOf(column, ...entered(draft))] as const;
    if (line.row) {
      const text = `Changed ${labelOf(model, column)} of ${line.row.title}.`;
      return void rows.write([[line, [cell]]], text).then((refusal) => {
        if (refusal && !this.onChange) reportRefusal(rows.problems.join(" "));
        this.#changed();
      });
    }
    const earlier = [...line.marks].flatMap(([field, mark]): Entry[1] =>
      mark.input === undefined || mark.isOfMany || field === column.name
        ? []
        : [[model.column(field) as FormColumn, mark]],
    );
    this.#changeRows(() => rows.write([[line, [...earlier, cell]]], "Added a row."));
  }

  /** Gives the text where it is at hand. Otherwise it goes on the clipboard in its turn. */
  copy(): string | undefined {
    const text = this.isWaiting ? undefined : copyAtOnce(this.rows, this.range);
    if (text !== undefined) return text;
    const copying: { text?: string } = (this.#copying = {});
    const write = async (): Promise<void> => {
      copying.text = await copyInFull(this.rows, this.range);
      await navigator.clipboard.writeText(copying.text).catch(() => {
        throw new RequestFailed({ message: "The browser did not allow the copy. Copy again." });
      });
    };
    const forget = async (): Promise<void> =>
      void (this.#copying === copying && (this.#copying = undefined));
    this.#turns.take(() => (this.draft ? void forget() : this.#turns.waitFor(write, forget)));
    return undefined;
  }

  paste(clipboard: string): void {
    const copying = this.#copying;
    this.#atCursor(() => {
      const text = copying?.text ?? clipboard;
      const [only, ...more] = parseCells(text).flat();
      if (this.draft && more.length === 0) return insertText(this.draft, only ?? "");
      this.draft = undefined;
      if (!this.#canWrite) return;
      const [from] = this.corners;
      this.#changeRows(async () => {
        const { height, width } = await paste(
          this.rows,
          this.range,
          this.host.columns.slice(from.column - 1),
          text,
        );
        this.#cursor = from;
        this.#reach = { row: from.row + height - 1, column: from.column + width - 1 };
      });
    });
  }
}

function entered({ text, choice }: Draft): [text: string, input: CellInput] {
  return choice ? [choice.title, { value: choice.value }] : [text, { typed: text }];
}

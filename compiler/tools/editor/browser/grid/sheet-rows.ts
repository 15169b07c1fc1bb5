import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import {
  MOST_ROWS_AT_ONCE,
  type CellInput,
  type CellProblem,
  type Refusal,
  type RowPage,
  type Selection,
  type ShownRow,
} from "../../protocol.js";
import { announce, call, refusalOf } from "../api.js";
import { inOrder, record, recordEdit } from "../edits.js";
import { idOf, labelOf, localeHere, type Table } from "../project.js";
import { firstPage, MOST_ON_A_PAGE, type Paging } from "./pager.js";

/** What was put in a cell and is not stored: it is on its way, or was refused. */
export interface Mark {
  readonly text: string;
  /** Absent where a new row still lacks the field. */
  readonly input?: CellInput;
  readonly problem?: string;
  /** It is part of a paste or a fill, of which nothing is kept if it is refused. */
  readonly isOfMany?: boolean;
}

/** A row of the grid. It stays the same object whatever happens to its values and its key. */
export interface Line {
  /** Absent in a row that is not stored yet. */
  row?: ShownRow;
  marks: ReadonlyMap<string, Mark>;
}

export type Entry = readonly [line: Line, cells: readonly (readonly [FormColumn, Mark])[]];

export function newLine(row?: ShownRow): Line {
  return { row, marks: new Map() };
}

function setMark(line: Line, field: string, mark: Mark | undefined): void {
  const marks = new Map(line.marks);
  if (mark) marks.set(field, mark);
  else marks.delete(field);
  line.marks = marks;
}

/** One page of a selection, with the edits that are on their way to it. */
export class SheetRows {
  table: Table;
  selection: Selection | undefined;
  paging: Paging = firstPage();
  page: RowPage | undefined;
  failure: string | undefined;
  /** What is shown is not yet of this selection and paging. */
  isTurning = false;
  /** The stored rows, and after the very last a blank one to add rows in. */
  lines: readonly Line[] = [];
  /** Writes that have no answer yet. */
  unsaved = 0;
  /** With refused cells, on this page or not. */
  readonly troubled = new Set<Line>();
  #blank = newLine();
  /** Once a cell is edited the rows keep their places, even against the sorting and the filters. */
  #isHeld = false;
  #added = 0;

  constructor(table: Table) {
    this.table = table;
  }

  get stored(): Line[] {
    return this.lines.filter(({ row }) => row);
  }

  turnTo(selection: Selection, paging: Paging): void {
    this.selection = selection;
    this.paging = paging;
    this.isTurning = true;
    this.#isHeld = false;
    this.#added = 0;
  }

  /** Reads the page, and shows it if it `isWanted` still. */
  async load(isWanted: () => boolean = () => true): Promise<void> {
    const { selection, paging, stored } = this;
    if (!selection) return;
    const isHeld = this.#isHeld && stored.length <= MOST_ROWS_AT_ONCE;
    const keep = isHeld ? stored.map(({ row }) => (row as ShownRow).key) : undefined;
    const size = Math.min(paging.size + this.#added, MOST_ON_A_PAGE);
    try {
      const page = await call("page", { ...selection, ...paging.start, size, keep });
      if (!isWanted()) return;
      if (page.rows.length + page.kept.length === 0 && paging.skipped > 0) {
        this.turnTo(selection, firstPage(paging.size));
        return await this.load();
      }
      this.#show(page);
    } catch (error) {
      if (isWanted()) this.failure = refusalOf(error).message;
    }
  }

  #show(page: RowPage): void {
    const known = new Map(
      [...this.troubled, ...this.stored].map((line) => [line.row && idOf(line.row.key), line]),
    );
    const hasKey = this.table.key.length > 0;
    const lineOf = (row: ShownRow): Line => {
      const line = (hasKey && known.get(idOf(row.key))) || newLine();
      if (JSON.stringify(line.row) !== JSON.stringify(row)) line.row = row;
      return line;
    };
    const kept = new Set(page.kept.map(lineOf));
    const lines = this.lines.filter((line) => kept.has(line));
    // A row that is new here goes before the one that follows it in the page's own order.
    let place = lines.length;
    for (const line of page.rows.map(lineOf).reverse()) {
      if (kept.has(line)) place = lines.indexOf(line);
      else lines.splice(place, 0, line);
    }
    if (this.#blank.row) this.#blank = newLine();
    const canAdd = this.table.canAdd && hasKey && !page.next && !this.selection?.deleted;
    this.lines = canAdd ? [...lines, this.#blank] : lines;
    this.page = page;
    this.failure = undefined;
    this.isTurning = false;
  }

  /** `count` lines from the one at `start` on: of this page, of the next ones, and then new ones. */
  async linesFrom(start: number, count: number): Promise<Line[]> {
    const lines = this.lines.slice(start, start + count);
    const here = new Set(this.stored.map(({ row }) => idOf((row as ShownRow).key)));
    for (let after = this.page?.next; after && lines.length < count;) {
      const size = Math.min(count - lines.length, MOST_ROWS_AT_ONCE);
      const page = await call("page", { ...(this.selection as Selection), after, size });
      lines.push(...page.rows.filter(({ key }) => !here.has(idOf(key))).map(newLine));
      after = page.next;
    }
    while (lines.length < count) lines.push(newLine());
    return lines;
  }

  /** Shows the cells at once, and stores all of them or none. Gives why not. */
  async write(entries: readonly Entry[], text: string): Promise<Refusal | undefined> {
    this.discard((mark) => mark.isOfMany === true);
    for (const [line, cells] of entries) {
      line.marks = new Map([
        ...line.marks,
        ...cells.map(([{ name }, mark]) => [name, mark] as const),
      ]);
    }
    this.#isHeld = true;
    this.unsaved++;
    return inOrder(async () => {
      // Only here are the keys and stamps known that the writes before this one have left.
      const rows = entries.map(([{ row }, cells]) => ({
        stored: row && { key: row.key, stamp: row.stamp },
        cells: cells.map(([{ name }, { input = null }]) => [name, input] as const),
      }));
      try {
        const edited = await call("write", { table: this.table.name, locale: localeHere(), rows });
        this.#accept(entries, edited.rows ?? []);
        recordEdit(text, edited);
        return undefined;
      } catch (error) {
        this.#refuse(entries, refusalOf(error));
        return refusalOf(error);
      } finally {
        this.unsaved--;
        announce("rows");
      }
    });
  }

  #accept(entries: readonly Entry[], rows: readonly ShownRow[]): void {
    const startsHere = this.lines.includes(this.#blank);
    const lines = this.stored;
    for (const [at, [line, cells]] of entries.entries()) {
      const isNew = !line.row;
      line.row = rows[at] ?? line.row;
      const written = new Set(cells.map(([, mark]) => mark));
      line.marks = new Map([...line.marks].filter(([, mark]) => !isNew && !written.has(mark)));
      if (isNew && line.row && startsHere && lines.length < MOST_ON_A_PAGE) {
        lines.push(line);
        this.#added++;
      }
    }
    if (this.#blank.row) this.#blank = newLine();
    this.lines = startsHere ? [...lines, this.#blank] : lines;
  }

  #refuse(entries: readonly Entry[], { message, cells: problems }: Refusal): void {
    const byRow: CellProblem[][] = [];
    for (const problem of problems ?? []) (byRow[problem.row] ??= []).push(problem);
    const left = new Set<Mark>();
    for (const [at, [line, cells]] of entries.entries()) {
      const [first, { isOfMany }] = cells[0] as Entry[1][number];
      const found = new Map<string, string>(problems || at > 0 ? [] : [[first.name, message]]);
      for (const problem of byRow[at] ?? []) {
        const column = this.table.model.column(problem.field);
        const isHere = column && (!line.row || cells.some(([{ name }]) => name === column.name));
        if (isHere) found.set(problem.field, problem.message);
        else if (!found.has(first.name))
          found.set(first.name, `${column?.label ?? problem.field} ${problem.message}`.trim());
      }
      const given = new Map(cells.map(([{ name }, mark]) => [name, mark]));
      // What was typed in the blank row waits there for the fields that it still needs.
      const waits = !line.row && !isOfMany;
      if (waits) line.marks = given;
      for (const field of new Set([...given.keys(), ...found.keys()])) {
        const [mark, problem] = [given.get(field), found.get(field)];
        if (mark && line.marks.get(field) !== mark) continue;
        const next = problem || waits ? { text: "", isOfMany, ...mark, problem } : undefined;
        setMark(line, field, next);
        if (next) left.add(next);
      }
      if (found.size > 0) this.troubled.add(line);
    }
    // To whoever made it this was an edit, so an undo takes it back, and not the one before.
    record({
      text: "Entered a value that was refused.",
      take: async () => this.discard((mark) => left.has(mark)),
    });
  }

  /** Gives up what was refused. */
  discard(isMeant: (mark: Mark) => boolean = () => true): void {
    for (const line of this.troubled) {
      const stays = (mark: Mark): boolean =>
        !isMeant(mark) || (!mark.problem && line.row !== undefined);
      line.marks = new Map([...line.marks].filter(([, mark]) => stays(mark)));
      if (line.marks.size === 0) this.troubled.delete(line);
    }
  }

  get isRangeRefused(): boolean {
    return [...this.troubled].some(({ marks }) =>
      [...marks.values()].some(({ isOfMany }) => isOfMany),
    );
  }

  /** Each refused cell, in words. */
  get problems(): string[] {
    const { model } = this.table;
    return [...this.troubled].flatMap(({ row, marks }) =>
      [...marks].flatMap(([field, { text, problem }]) => {
        const label = labelOf(model, model.column(field) as FormColumn);
        const subject = text === "" ? "" : ` “${text.slice(0, 60)}”`;
        return problem ? `${row?.title ?? "New row"}: ${label}${subject} ${problem}` : [];
      }),
    );
  }
}

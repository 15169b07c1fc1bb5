/** Row 0 is the header, and column 0 holds the check boxes. */
export interface Position {
  readonly row: number;
  readonly column: number;
}

/** A key as the grid sees it. `command` is Ctrl, or ⌘. */
export interface Press {
  readonly key: string;
  readonly shift: boolean;
  readonly command: boolean;
  readonly isText: boolean;
}

const ROWS_IN_A_JUMP = 10;

const STEPS: Readonly<Record<string, Position>> = {
  ArrowUp: { row: -1, column: 0 },
  ArrowDown: { row: 1, column: 0 },
  ArrowLeft: { row: 0, column: -1 },
  ArrowRight: { row: 0, column: 1 },
  PageUp: { row: -ROWS_IN_A_JUMP, column: 0 },
  PageDown: { row: ROWS_IN_A_JUMP, column: 0 },
};
const EDITING_KEYS = ["Enter", "Tab", "Escape", "F2", "Delete", "Backspace", "Home", "End"];

/** Absent for a key that is the browser's. */
export function pressOf(event: KeyboardEvent): Press | undefined {
  const { key, shiftKey: shift, ctrlKey, metaKey, altKey } = event;
  const isCharacter = [...key].length === 1;
  // AltGr, and Option on a Mac, type characters.
  const isComposed =
    event.getModifierState("AltGraph") ||
    (altKey && !ctrlKey && !metaKey && !/[a-z\d ]/i.test(key));
  const command = ctrlKey || metaKey;
  if (isCharacter && (isComposed || !(command || altKey)))
    return { key, shift, command: false, isText: true };
  if (altKey) return undefined;
  if (isCharacter) {
    const letter = key.toLowerCase();
    return "adzy".includes(letter) ? { key: letter, shift, command, isText: false } : undefined;
  }
  return STEPS[key] || EDITING_KEYS.includes(key)
    ? { key, shift, command, isText: false }
    : undefined;
}

export function within({ row, column }: Position, last: Position, first = 0): Position {
  return {
    row: Math.max(first, Math.min(row, last.row)),
    column: Math.max(first, Math.min(column, last.column)),
  };
}

/** Where a key leads, which may be beyond the grid. `corner` is the last stored cell. */
export function moved(
  { row, column }: Position,
  { key, command }: Press,
  corner: Position,
): Position | undefined {
  if (key === "Home") return { row: command ? 1 : row, column: 1 };
  if (key === "End") return command ? corner : { row, column: corner.column };
  const step = STEPS[key];
  if (!step) return undefined;
  const along = (from: number, by: number, end: number): number =>
    command && by !== 0 ? (by > 0 ? end : 1) : from + by;
  const to = {
    row: along(row, step.row, corner.row),
    column: along(column, step.column, corner.column),
  };
  return key === "PageUp" ? { ...to, row: Math.max(1, to.row) } : to;
}

export function positionOf(target: EventTarget | null): Position | undefined {
  const cell = (target as Element).closest<HTMLTableCellElement>("td, th");
  if (!cell || cell.matches(".links")) return undefined;
  return { row: (cell.parentElement as HTMLTableRowElement).rowIndex, column: cell.cellIndex };
}

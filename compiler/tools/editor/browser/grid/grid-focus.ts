/** Row 0 is the header, and column 0 holds the check boxes. */
export interface Position {
  readonly row: number;
  readonly column: number;
}

const ROWS_IN_A_JUMP = 10;

export function within({ row, column }: Position, last: Position): Position {
  return {
    row: Math.max(0, Math.min(row, last.row)),
    column: Math.max(0, Math.min(column, last.column)),
  };
}

/** Where a key moves the focus, as ARIA's grid pattern has it. It may be beyond the grid. */
export function moved(
  { row, column }: Position,
  { key, ctrlKey }: KeyboardEvent,
): Position | undefined {
  switch (key) {
    case "ArrowUp":
      return { row: row - 1, column };
    case "ArrowDown":
      return { row: row + 1, column };
    case "ArrowLeft":
      return { row, column: column - 1 };
    case "ArrowRight":
      return { row, column: column + 1 };
    case "PageUp":
      return { row: row - ROWS_IN_A_JUMP, column };
    case "PageDown":
      return { row: row + ROWS_IN_A_JUMP, column };
    case "Home":
      return { row: ctrlKey ? 1 : row, column: 0 };
    case "End":
      return { row: ctrlKey ? Infinity : row, column: Infinity };
    default:
      return undefined;
  }
}

export function positionOf(target: EventTarget | null): Position | undefined {
  const cell = (target as Element).closest<HTMLTableCellElement>("td, th");
  if (!cell) return undefined;
  return { row: (cell.parentElement as HTMLTableRowElement).rowIndex, column: cell.cellIndex };
}

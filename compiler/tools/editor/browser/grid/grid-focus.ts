/** Row 0 is the header, and column 0 holds the check boxes. */
export interface Position {
  readonly row: number;
  readonly column: number;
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
  if (key === "Home") return { row: ctrlKey ? 1 : row, column: 0 };
  if (key === "End") return { row: ctrlKey ? Infinity : row, column: Infinity };
  const step = STEPS[key];
  return step && { row: row + step.row, column: column + step.column };
}

export function positionOf(target: EventTarget | null): Position | undefined {
  const cell = (target as Element).closest<HTMLTableCellElement>("td, th");
  if (!cell) return undefined;
  return { row: (cell.parentElement as HTMLTableRowElement).rowIndex, column: cell.cellIndex };
}

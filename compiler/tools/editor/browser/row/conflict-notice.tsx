import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Button } from "../../../../../runtime/forms/browser/for-editor.js";
import { labelOf, type Table } from "../project.js";
import { CellValue } from "./cell-value.js";
import type { Conflict } from "./use-row-edit.js";

interface ConflictNoticeProps {
  readonly table: Table;
  readonly changed: Conflict;
  readonly onOverwrite: () => void;
  readonly onDiscard: () => void;
}

export function ConflictNotice({
  table,
  changed,
  onOverwrite,
  onDiscard,
}: ConflictNoticeProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.focus(), [changed]);
  return (
    <div class="notice conflict" role="alert" tabIndex={-1} ref={box}>
      <p>
        <strong>Someone else has changed this row meanwhile.</strong> Nothing was saved.
      </p>
      {changed.columns.map((column) => (
        <p key={column.name} class="difference">
          {labelOf(table.model, column)} is now <CellValue column={column} row={changed.row} />
        </p>
      ))}
      <div class="actions">
        <Button label="Save my changes anyway" onClick={onOverwrite} />
        <Button label="Discard mine" onClick={onDiscard} />
      </div>
    </div>
  );
}

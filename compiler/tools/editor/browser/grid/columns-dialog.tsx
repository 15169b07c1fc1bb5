import { ArrowDown, ArrowUp } from "lucide";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, IconButton, Submit } from "../../../../../runtime/forms/browser/for-editor.js";
import { Dialog } from "../dialog.js";
import { changed, NARROWEST, type ColumnView, type Layout } from "./columns.js";
import { labelOf, type Table } from "../project.js";

interface ColumnsDialogProps {
  readonly table: Table;
  readonly layout: Layout;
  readonly onClose: () => void;
}

export function ColumnsDialog({ table, layout, onClose }: ColumnsDialogProps): VNode {
  const [views, setViews] = useState(layout.all);
  function apply(next?: readonly ColumnView[]): void {
    layout.set(next);
    onClose();
  }

  function row(view: ColumnView, at: number): VNode {
    const label = labelOf(table.model, view.column);
    const set = (change: Partial<ColumnView>): void => setViews(changed(views, view, change));
    const moveTo = (to: number): void =>
      setViews(views.toSpliced(at, 1).toSpliced(Math.max(0, to), 0, view));
    return (
      <tr key={view.column.name}>
        <th scope="row">{label}</th>
        <td>
          <input
            type="checkbox"
            aria-label={`Show ${label}`}
            checked={!view.isHidden}
            onChange={() => set({ isHidden: !view.isHidden })}
          />
        </td>
        <td>
          <input
            type="checkbox"
            aria-label={`Freeze ${label}`}
            checked={view.isFrozen}
            onChange={() => set({ isFrozen: !view.isFrozen })}
          />
        </td>
        <td>
          <input
            class="control"
            type="number"
            placeholder="fit"
            aria-label={`Width of ${label}`}
            value={view.width ?? ""}
            onChange={({ currentTarget: { value } }) =>
              set({ width: value === "" ? undefined : Math.max(NARROWEST, Number(value)) })
            }
          />
        </td>
        <td>
          <IconButton
            icon={ArrowUp}
            label={`Move ${label} earlier`}
            onClick={() => moveTo(at - 1)}
          />
          <IconButton
            icon={ArrowDown}
            label={`Move ${label} later`}
            onClick={() => moveTo(at + 1)}
          />
        </td>
      </tr>
    );
  }

  return (
    <Dialog
      title={`Columns of ${table.label}`}
      onClose={onClose}
      onSubmit={() => apply(views)}
      action={
        <>
          <Button label="Reset" onClick={() => apply()} />
          <Submit label="Apply" disabled={views.every(({ isHidden }) => isHidden)} />
        </>
      }
    >
      <table class="column-list">
        <thead>
          <tr>
            {["Column", "Show", "Freeze", "Width", "Order"].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{views.map(row)}</tbody>
      </table>
    </Dialog>
  );
}

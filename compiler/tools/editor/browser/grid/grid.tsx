import { PanelRightOpen } from "lucide";
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import { IconButton } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Key, ShownRow } from "../../protocol.js";
import { idOf, type Table } from "../project.js";
import { alignmentOf, CellValue } from "../row/cell-value.js";
import { CellEditor, fitsInCell } from "./cell-editor.js";
import { moved, positionOf, within, type Position } from "./grid-focus.js";
import { ColumnHeader, type Sort } from "./grid-header.js";
import type { Picks } from "./use-picks.js";

export interface Editing {
  readonly row: ShownRow;
  readonly column: FormColumn;
  readonly typed?: string;
}

interface GridProps {
  readonly table: Table;
  readonly rows: readonly ShownRow[];
  readonly isLoading: boolean;
  readonly sort: Sort;
  readonly picks: Picks;
  readonly open: Key | undefined;
  readonly editing: Editing | undefined;
  readonly onSort: (sort: Sort) => void;
  readonly onEdit: (editing: Editing | undefined) => void;
  readonly onSaved: (position: number, row: ShownRow) => void;
  readonly onOpen: (key: Key) => void;
  readonly onDelete: (keys: readonly Key[]) => void;
}

export function Grid(props: GridProps): VNode {
  const { table, rows, sort, picks, editing, onSort, onEdit, onOpen } = props;
  const { model, canChange, references = [] } = table;
  const columns = model.columns.filter(({ hidden }) => !hidden);
  const hasKey = table.key.length > 0;
  const element = useRef<HTMLTableElement>(null);
  const last = { row: rows.length, column: columns.length };
  const [wanted, setFocus] = useState<Position>({ row: 1, column: 1 });
  const focus = within(wanted, last);
  // One cell takes part in the page's tab order, and the arrow keys reach the others.
  const tabIndex = (row: number, column: number): number =>
    focus.row === row && focus.column === column ? 0 : -1;

  function moveTo(position: Position): void {
    const { row, column } = within(position, last);
    element.current?.rows[row]?.cells[column]?.focus();
  }

  function edit(row: ShownRow, column: FormColumn | undefined, typed?: string): void {
    // An edit that could not be saved stays until it is put right or given up.
    if (editing)
      return element.current
        ?.querySelector<HTMLElement>(".cell-editor :is(input, select, textarea)")
        ?.focus();
    const isEditable =
      column && canChange && !column.readonly && !row.deleted && fitsInCell(column, row);
    if (isEditable) onEdit({ row, column, typed });
    else if (hasKey && typed === undefined) onOpen(row.key);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const here = positionOf(event.target);
    if (!here) return;
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const [row, column] = [rows[here.row - 1], columns[here.column - 1]];
    const next = moved(here, event);
    if (next) moveTo(next);
    else if (ctrlKey || metaKey || altKey) return;
    else if (!row && (key === "Enter" || key === " ")) {
      if (column) (event.target as HTMLElement).click();
      else if (canChange) picks.toggle(rows);
    } else if (!row) return;
    else if (key === "Enter" || key === "F2") edit(row, shiftKey ? undefined : column);
    else if (key === " " && canChange) picks.toggle([row]);
    else if (key === "Delete" && canChange) props.onDelete(picks.has(row) ? picks.keys : [row.key]);
    else if ([...key].length === 1) edit(row, column, key);
    else return;
    event.preventDefault();
  }

  function checkBox(label: string, picked: readonly ShownRow[]): VNode | false {
    const state = { checked: picked.every(picks.has), onChange: () => picks.toggle(picked) };
    return canChange && <input type="checkbox" tabIndex={-1} aria-label={label} {...state} />;
  }

  function cell(row: ShownRow, at: Position, column: FormColumn): VNode {
    const reference = model.referenceOf(column);
    const isEdited =
      editing?.column.name === column.name && idOf(editing.row.key) === idOf(row.key);
    function onDone(step?: number, saved?: ShownRow): void {
      if (saved) props.onSaved(at.row - 1, saved);
      onEdit(undefined);
      if (step !== undefined) moveTo({ ...at, column: at.column + step });
    }
    return (
      <td
        key={column.name}
        class={reference ? undefined : alignmentOf(column)}
        tabIndex={tabIndex(at.row, at.column)}
        onDblClick={() => edit(row, column)}
      >
        <CellValue
          column={column}
          row={row}
          title={reference && row.referenced[references.indexOf(reference)]}
        />
        {isEdited && (
          <CellEditor
            table={table}
            row={editing.row}
            column={column}
            typed={editing.typed}
            onDone={onDone}
          />
        )}
      </td>
    );
  }

  return (
    <table
      class="grid"
      role="grid"
      ref={element}
      aria-label={`Rows of ${table.label}`}
      aria-busy={props.isLoading}
      aria-readonly={!canChange}
      aria-multiselectable={canChange}
      onKeyDown={onKeyDown}
      onFocusIn={(event) => setFocus(positionOf(event.target) ?? focus)}
    >
      <thead>
        <tr>
          <th scope="col" class="handle" tabIndex={tabIndex(0, 0)}>
            <span class="unseen">Row</span>
            {checkBox("Select every row on this page", rows)}
          </th>
          {columns.map((column, at) => (
            <ColumnHeader
              key={column.name}
              {...{ table, column, sort, onSort }}
              tabIndex={tabIndex(0, at + 1)}
            />
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          // By position: turning a page then reuses the cells, and the focus outlives a deleted row.
          <tr
            key={index}
            aria-selected={canChange ? picks.has(row) : undefined}
            class={props.open && idOf(props.open) === idOf(row.key) ? "open" : undefined}
          >
            <td class="handle" tabIndex={tabIndex(index + 1, 0)}>
              {checkBox(`Select ${row.title}`, [row])}
              {hasKey && (
                <IconButton
                  icon={PanelRightOpen}
                  label={`Open ${row.title}`}
                  tabIndex={-1}
                  onClick={() => onOpen(row.key)}
                />
              )}
            </td>
            {columns.map((column, at) => cell(row, { row: index + 1, column: at + 1 }, column))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

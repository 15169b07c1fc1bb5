import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Key, ShownRow } from "../../protocol.js";
import { idOf } from "../project.js";
import { parseCells } from "./clipboard.js";
import { changed, type Layout } from "./columns.js";
import { positionOf, pressOf, type Position } from "./grid-focus.js";
import { ColumnHeader, type Sort } from "./grid-header.js";
import { GridRow } from "./grid-row.js";
import { useLinks } from "./link-cells.js";
import type { Sheet } from "./sheet.js";
import type { Picks } from "./use-picks.js";

interface GridProps {
  readonly sheet: Sheet;
  readonly layout: Layout;
  readonly sort: Sort;
  readonly picks: Picks;
  readonly open: Key | undefined;
}

const isInEditor = ({ target }: Event): boolean =>
  (target as Element).closest(".cell-editor") !== null;

/** Draws a sheet, and hands it the keys, the clicks and the clipboard. */
export function Grid({ sheet, layout, sort, picks, open }: GridProps): VNode {
  const {
    cursor,
    reach,
    corners: [from, to],
    rows: { table, lines, stored },
  } = sheet;
  const element = useRef<HTMLTableElement>(null);
  const isDragging = useRef(false);
  /** After Escape, Tab leaves the grid. */
  const mayLeave = useRef(false);
  const hasFocus = (): boolean => element.current?.contains(document.activeElement) === true;
  const cellAt = ({ row, column }: Position): HTMLElement | undefined =>
    element.current?.rows[row]?.cells[column];
  const focus = (): void =>
    (
      element.current?.querySelector<HTMLElement>(".cell-editor input") ?? cellAt(sheet.cursor)
    )?.focus({ preventScroll: true });

  // Drawing may take away the element that has the focus.
  const hadFocus = hasFocus();
  useLayoutEffect(() => {
    if (hadFocus) focus();
  });
  useLayoutEffect(() => {
    if (hadFocus)
      cellAt(sheet.draft ? cursor : reach)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [reach.row, reach.column, sheet.draft]);
  useLayoutEffect(() => watchFrozenColumns(element.current as HTMLTableElement), [layout]);

  // A browser sends these to wherever text is selected, which need not be where the focus is.
  useLayoutEffect(() => {
    const isInBox = (): boolean =>
      document.activeElement instanceof HTMLInputElement &&
      sheet.draft !== undefined &&
      !sheet.isWaiting;
    function onCopy(event: ClipboardEvent): void {
      if (!hasFocus() || isInBox()) return;
      event.preventDefault();
      const text = sheet.copy();
      if (text !== undefined) event.clipboardData?.setData("text/plain", text);
    }
    function onPaste(event: ClipboardEvent): void {
      if (!hasFocus() || !event.clipboardData?.types.includes("text/plain")) return;
      const text = event.clipboardData.getData("text/plain");
      if (isInBox() && parseCells(text).flat().length === 1) return;
      event.preventDefault();
      sheet.paste(text);
    }
    const gone = new AbortController();
    document.addEventListener("copy", onCopy, gone);
    document.addEventListener("paste", onPaste, gone);
    document.addEventListener("mouseup", () => (isDragging.current = false), gone);
    return () => gone.abort();
  }, [sheet]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Dead" || event.key === "Process") return sheet.compose();
    const press = event.isComposing ? undefined : pressOf(event);
    if (!press) return;
    const { draft, isWaiting, cursor: here } = sheet;
    const isOutside = !isWaiting && (here.row === 0 || here.column === 0);
    if (press.key === "Tab" && (mayLeave.current || isOutside))
      return void (mayLeave.current = false);
    mayLeave.current = press.key === "Escape" && !draft && !isWaiting;
    if (draft && !isWaiting && isInEditor(event) && !sheet.endsDraft(press)) return;
    event.preventDefault();
    event.stopPropagation();
    sheet.press(press);
  }

  function onMouseDown(event: MouseEvent): void {
    const position = positionOf(event.target);
    if (!position || event.button !== 0 || isInEditor(event)) return;
    event.preventDefault();
    isDragging.current = position.row > 0 && position.column > 0;
    mayLeave.current = false;
    sheet.point(position, event.shiftKey);
    focus();
  }

  function onMouseOver(event: MouseEvent): void {
    const position = isDragging.current && positionOf(event.target);
    if (position) sheet.point(position, true);
  }

  const shown = stored.map(({ row }) => row as ShownRow);
  const links = useLinks(table, shown);
  const isRange = from.row !== to.row || from.column !== to.column;
  // One cell takes part in the page's tab order, and the arrow keys reach the others.
  const inHeader = (column: number): number =>
    cursor.row === 0 && cursor.column === column ? 0 : -1;
  return (
    <table
      class="grid sheet"
      role="grid"
      ref={element}
      aria-label={`Rows of ${table.label}`}
      aria-busy={sheet.isBusy}
      aria-readonly={!table.canChange}
      aria-multiselectable={table.canChange}
      {...{ onKeyDown, onMouseDown, onMouseOver }}
      onDblClick={(event) => !isInEditor(event) && positionOf(event.target)?.column && sheet.edit()}
    >
      <thead>
        <tr>
          <th scope="col" class="handle" tabIndex={inHeader(0)}>
            <span class="unseen">Row</span>
            {table.canChange && (
              <input
                type="checkbox"
                tabIndex={-1}
                aria-label="Select every row on this page"
                checked={shown.length > 0 && shown.every(picks.has)}
                onChange={() => picks.toggle(shown)}
              />
            )}
          </th>
          {layout.shown.map((view, at) => (
            <ColumnHeader
              key={view.column.name}
              {...{ table, view, sort }}
              at={at + 1}
              tabIndex={inHeader(at + 1)}
              onSort={() => sheet.host.onSort(view.column)}
              onResize={(width) => layout.set(changed(layout.all, view, { width }))}
            />
          ))}
          {links.relations.map(({ name, label }) => (
            <th key={`link ${name}`} scope="col" class="links">
              {label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {lines.map((line, index) => {
          const isInRange = isRange && index + 1 >= from.row && index + 1 <= to.row;
          return (
            // By position: turning a page then reuses the cells.
            <GridRow
              key={index}
              {...{ sheet, line, links }}
              views={layout.shown}
              cursor={cursor.row === index + 1 ? cursor.column : -1}
              from={isInRange ? from.column : -1}
              to={isInRange ? to.column : -1}
              isPicked={line.row !== undefined && picks.has(line.row)}
              isOpen={Boolean(open && line.row && idOf(open) === idOf(line.row.key))}
            />
          );
        })}
      </tbody>
    </table>
  );
}

/** Each frozen column sticks beside the one before it, whatever width their cells give them. */
function watchFrozenColumns(grid: HTMLTableElement): () => void {
  const frozen = [...grid.querySelectorAll<HTMLTableCellElement>("th:is(.handle, .frozen)")];
  const observer = new ResizeObserver(() => {
    let left = 0;
    for (const cell of frozen) {
      grid.style.setProperty(`--left-${cell.cellIndex}`, `${left}px`);
      left += cell.getBoundingClientRect().width;
    }
    grid.parentElement?.style.setProperty("--frozen", `${left}px`);
  });
  for (const cell of frozen) observer.observe(cell);
  return () => observer.disconnect();
}

import { ArrowUpRight, PanelRightOpen, Plus } from "lucide";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { Icon, IconButton, sentence } from "../../../../../runtime/forms/browser/for-editor.js";
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import type { ShownRow } from "../../protocol.js";
import { addressOf } from "../api.js";
import { alignmentOf, CellValue, referencedTitle } from "../row/cell-value.js";
import { CellEditor } from "./cell-editor.js";
import { styleOf, type ColumnView } from "./columns.js";
import { linkCells, type Links } from "./link-cells.js";
import type { Line } from "./sheet-rows.js";
import type { Sheet } from "./sheet.js";

interface GridRowProps {
  readonly sheet: Sheet;
  readonly line: Line;
  readonly links: Links;
  readonly views: readonly ColumnView[];
  /** The columns of the cursor, and of the range's two sides. Each is -1 where it is not in this row. */
  readonly cursor: number;
  readonly from: number;
  readonly to: number;
  readonly isPicked: boolean;
  readonly isOpen: boolean;
}

/** It is drawn again only where something in it has changed, so keys stay quick on a long page. */
export function GridRow(props: GridRowProps): VNode {
  const { sheet, line } = props;
  const draft = sheet.draft?.line === line ? sheet.draft : undefined;
  return useMemo(
    () => drawRow(props),
    [...Object.values(props), line.row, line.marks, draft && {}],
  );
}

function drawRow({
  sheet,
  line,
  links,
  views,
  cursor,
  from,
  to,
  isPicked,
  isOpen,
}: GridRowProps): VNode {
  const { table } = sheet.rows;
  const { row, marks } = line;
  const { draft } = sheet;

  function stored(shown: ShownRow, column: FormColumn): VNode {
    if (shown.pictures.includes(column.name)) {
      // With the stamp, another picture has another address.
      const cell = JSON.stringify({
        table: table.name,
        key: shown.key,
        field: column.name,
        stamp: shown.stamp,
      });
      return (
        <img
          class="thumbnail"
          loading="lazy"
          alt={column.label}
          src={addressOf("/picture", { cell })}
        />
      );
    }
    const title = referencedTitle(table, shown, column);
    return (
      <>
        <CellValue column={column} row={shown} title={title} />
        {title != null && cursor > 0 && views[cursor - 1]?.column === column && (
          <IconButton
            icon={ArrowUpRight}
            label={`Go to ${title}`}
            tabIndex={-1}
            onClick={() => sheet.host.onFollow(shown, column)}
          />
        )}
      </>
    );
  }

  function cell(view: ColumnView, index: number): VNode {
    const { column, isFrozen, width } = view;
    const at = index + 1;
    const mark = marks.get(column.name);
    const classes = [
      !table.model.referenceOf(column) && alignmentOf(column),
      isFrozen && "frozen",
      width && "sized",
      at >= from && at <= to && "in-range",
    ];
    return (
      <td
        key={column.name}
        class={classes.filter(Boolean).join(" ")}
        style={styleOf(view, at)}
        tabIndex={cursor === at ? 0 : -1}
        aria-invalid={mark?.problem ? true : undefined}
        title={mark?.problem && sentence(mark.problem)}
      >
        {mark ? <span class="value unsaved">{mark.text}</span> : row && stored(row, column)}
        {draft?.line === line && draft.column.name === column.name && (
          <CellEditor sheet={sheet} draft={draft} />
        )}
      </td>
    );
  }

  return (
    <tr
      aria-selected={table.canChange && row ? isPicked : undefined}
      class={isOpen ? "open" : row ? undefined : "blank"}
    >
      <td class="handle" tabIndex={cursor === 0 ? 0 : -1}>
        {!row && (
          <span title="Type or paste here to add rows">
            <Icon of={Plus} />
            <span class="unseen">New row</span>
          </span>
        )}
        {row && table.canChange && (
          <input
            type="checkbox"
            tabIndex={-1}
            aria-label={`Select ${row.title}`}
            checked={isPicked}
            onChange={() => sheet.host.onPick([row])}
          />
        )}
        {row && table.key.length > 0 && (
          <IconButton
            icon={PanelRightOpen}
            label={`Open ${row.title}`}
            tabIndex={-1}
            onClick={() => sheet.host.onOpen(row)}
          />
        )}
      </td>
      {views.map(cell)}
      {linkCells(links, row, (filter) => sheet.host.onFilter(filter))}
    </tr>
  );
}

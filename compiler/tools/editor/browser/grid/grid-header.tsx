import { ArrowDown, ArrowUp, KeyRound, Link2, Lock } from "lucide";
import type { VNode } from "preact";
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import { Icon } from "../../../../../runtime/forms/browser/for-editor.js";
import { isSortable } from "../../operators.js";
import type { Selection } from "../../protocol.js";
import { labelOf, type Table } from "../project.js";
import { alignmentOf } from "../row/cell-value.js";
import { NARROWEST, styleOf, type ColumnView } from "./columns.js";

export type Sort = Selection["sort"];

/** Ascending, then descending, then back to the table's own order. */
export function nextSort({ name }: FormColumn, sort: Sort): Sort {
  if (sort?.field !== name) return { field: name, descending: false };
  return sort.descending ? undefined : { field: name, descending: true };
}

interface ColumnHeaderProps {
  readonly table: Table;
  readonly view: ColumnView;
  readonly at: number;
  readonly sort: Sort;
  readonly tabIndex: number;
  readonly onSort: () => void;
  readonly onResize: (width: number | undefined) => void;
}

export function ColumnHeader({
  table,
  view,
  at,
  sort,
  tabIndex,
  onSort,
  onResize,
}: ColumnHeaderProps): VNode {
  const { column } = view;
  const { name, field } = column;
  const isReference = table.model.referenceOf(column) !== undefined;
  const mark = isReference ? Link2 : table.key.includes(name) ? KeyRound : field.secret && Lock;
  const isSorted = sort?.field === name;
  return (
    <th
      scope="col"
      class={[
        !isReference && alignmentOf(column),
        isSortable(column) && "sortable",
        view.isFrozen && "frozen",
        view.width && "sized",
      ]
        .filter(Boolean)
        .join(" ")}
      style={styleOf(view, at)}
      tabIndex={tabIndex}
      title={field.help}
      aria-sort={isSorted ? (sort.descending ? "descending" : "ascending") : undefined}
      onClick={onSort}
    >
      <span>
        {mark && <Icon of={mark} />}
        {labelOf(table.model, column)}
        {isSorted && <Icon of={sort.descending ? ArrowDown : ArrowUp} />}
      </span>
      <div
        class="resizer"
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={({ currentTarget: grip, pointerId, clientX }) => {
          if (!grip.hasPointerCapture(pointerId)) return;
          const { left } = (grip.parentElement as HTMLElement).getBoundingClientRect();
          onResize(Math.max(NARROWEST, Math.round(clientX - left)));
        }}
        onClick={(event) => event.stopPropagation()}
        onDblClick={() => onResize(undefined)}
      />
    </th>
  );
}

import { ListFilter, Search, Trash2, X } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, Icon, IconButton } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Filter, Selection } from "../../protocol.js";
import { FilterDialog, OPERATOR_LABELS } from "../dialogs/filter-dialog.js";
import { labelOf, lookup, type Table } from "../project.js";
import { displayText } from "../row/cell-value.js";

const TYPING_PAUSE = 200;

interface ToolbarProps {
  readonly table: Table;
  readonly selection: Selection;
  readonly onChange: (change: Partial<Selection>, isSmall?: boolean) => void;
  /** More buttons. */
  readonly children: ComponentChildren;
}

export function Toolbar({ table, selection, onChange, children }: ToolbarProps): VNode {
  const { search = "", filters = [], deleted = false } = selection;
  const [isFiltering, setFiltering] = useState(false);
  function add(filter: Filter): void {
    setFiltering(false);
    onChange({ filters: [...filters, filter] });
  }
  return (
    <div class="toolbar">
      <SearchBox
        label={`Search ${table.label}`}
        text={search}
        onSearch={(text) => onChange({ search: text }, true)}
      />
      <Button icon={ListFilter} label="Filter" onClick={() => setFiltering(true)} />
      {table.softDelete !== undefined && (
        <Button
          icon={Trash2}
          label="Deleted rows"
          aria-pressed={deleted}
          onClick={() => onChange({ deleted: !deleted })}
        />
      )}
      {children}
      {filters.map((filter, at) => (
        <Chip
          key={JSON.stringify([at, filter])}
          table={table}
          filter={filter}
          onRemove={() => onChange({ filters: filters.toSpliced(at, 1) })}
        />
      ))}
      {isFiltering && (
        <FilterDialog table={table} onAdd={add} onClose={() => setFiltering(false)} />
      )}
    </div>
  );
}

interface SearchBoxProps {
  readonly label: string;
  readonly text: string;
  readonly onSearch: (text: string) => void;
}

function SearchBox({ label, text, onSearch }: SearchBoxProps): VNode {
  const [typed, setTyped] = useState<string>();
  const latest = useRef(onSearch);
  latest.current = onSearch;
  useLayoutEffect(() => {
    if (typed === undefined) return;
    // Once the address has caught up it speaks for the box again, as after the back button.
    if (typed === text) return setTyped((now) => (now === text ? undefined : now));
    const timer = setTimeout(() => latest.current(typed), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [typed, text]);
  return (
    <div class="search" role="search">
      <Icon of={Search} />
      <input
        class="control"
        type="search"
        aria-label={label}
        placeholder="Search"
        value={typed ?? text}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
    </div>
  );
}

interface ChipProps {
  readonly table: Table;
  readonly filter: Filter;
  readonly onRemove: () => void;
}

function Chip({ table: { model, links }, filter, onRemove }: ChipProps): VNode {
  const { field, operator, value } = filter;
  const column = model.column(field);
  const link = links.find(({ name }) => name === field);
  const reference = column ? model.referenceOf(column) : link?.to;
  const [title, setTitle] = useState<string>();
  useEffect(() => {
    if (!reference || value == null || !["is", "isNot", "has"].includes(operator)) return;
    // Without its title, the key is shown.
    lookup({ model: reference.model, fields: reference.to, values: [value] }).then(
      ([choice]) => setTitle(choice?.title),
      () => {},
    );
  }, []);
  const subject = `${column ? labelOf(model, column) : (link?.label ?? field)} ${OPERATOR_LABELS[operator]}`;
  const shown = title ?? (value == null || !column ? "" : displayText(column.field, value));
  return (
    <span class="chip">
      <span>
        {subject} <strong>{shown}</strong>
      </span>
      <IconButton
        icon={X}
        label={`Remove the filter ${subject} ${shown}`.trim()}
        onClick={onRemove}
      />
    </span>
  );
}

import { Check, Minus } from "lucide";
import type { VNode } from "preact";
import {
  isNumeric,
  plainAt,
  toText,
  type FormColumn,
  type Json,
  type ValueField,
} from "../../../../../runtime/for-compiler.js";
import { formatSize, Icon, toLocalTime } from "../../../../../runtime/forms/browser/for-editor.js";
import { MASK, type ShownRow } from "../../protocol.js";
import type { Table } from "../project.js";

/** Of the row that a field refers to. */
export function referencedTitle(
  { model, references = [] }: Table,
  row: ShownRow,
  column: FormColumn,
): string | null | undefined {
  const reference = model.referenceOf(column);
  return reference && row.referenced[references.indexOf(reference)];
}

/** One value as a line of text. */
export function displayText(field: ValueField, value: Json): string {
  switch (field.type) {
    case "bool":
      return value ? "Yes" : "No";
    case "enum":
      return field.options.find(({ name }) => name === value)?.label ?? String(value);
    case "datetime":
      return toLocalTime(String(value)).replace("T", " ");
    case "bytes":
      return formatSize(String(value).length / 2);
    default:
      return toText(field, value);
  }
}

export function alignmentOf({ field }: FormColumn): string | undefined {
  return isNumeric(field) && !field.list && !field.secret ? "number" : undefined;
}

interface CellValueProps {
  readonly column: FormColumn;
  readonly row: Pick<ShownRow, "values" | "withheld">;
  /** Of the row that the field refers to. */
  readonly title?: string | null;
}

export function CellValue({ column, row, title }: CellValueProps): VNode {
  const { field, name } = column;
  const value = plainAt(row.values, column);
  if (row.withheld.includes(name)) {
    if (field.secret)
      return (
        <span class="value" role="img" aria-label="hidden">
          {MASK}
        </span>
      );
    return (
      <span class="value">{typeof value === "number" ? formatSize(value) : String(value)}</span>
    );
  }
  if (value === null) return <span class="value absent">null</span>;
  if (title != null)
    return (
      <span class="value reference" title={`${title} (${String(value)})`}>
        {title}
      </span>
    );
  if (field.list) {
    const items = value as Json[];
    return (
      <span class={items.length > 0 ? "value" : "value absent"}>
        {items.length > 0
          ? items.map((item, at) => (
              <span key={at} class="tag">
                {displayText(field, item)}{" "}
              </span>
            ))
          : "empty list"}
      </span>
    );
  }
  const text = displayText(field, value);
  if (text === "") return <span class="value absent">empty</span>;
  if (field.type === "bool") {
    return (
      <span class={value ? "value yes" : "value no"}>
        <Icon of={value ? Check : Minus} /> {text}
      </span>
    );
  }
  if (field.type === "enum")
    return (
      <span class="value">
        <span class="tag">{text}</span>
      </span>
    );
  const isCode = field.type === "json" || field.type === "uuid";
  return (
    <span
      class={isCode ? "value mono" : "value"}
      dir="auto"
      title={text.length > 30 ? text : undefined}
    >
      {text}
    </span>
  );
}

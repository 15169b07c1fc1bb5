import type { VNode } from "preact";
import type { Json } from "../../values/value-type.js";
import type { FormReference } from "../definition.js";
import type { FormColumn } from "../form-model.js";
import { toDraft } from "../form-state.js";
import type { Lookup } from "../lookup.js";
import { placeholderFor, type Wiring } from "./control-props.js";
import { DocumentControl } from "./document-control.js";
import { ListControl } from "./list-control.js";
import { ReferencePicker } from "./reference-picker.js";
import type { Form } from "./use-form.js";
import { ValueControl } from "./value-control.js";

interface FieldControlProps {
  readonly form: Form;
  readonly column: FormColumn;
  readonly wiring: Wiring;
  readonly locked: boolean;
  readonly lookup: Lookup | undefined;
}

/** The control that suits a field, and for an optional one, the way to null. */
export function FieldControl({ form, column, wiring, locked, lookup }: FieldControlProps): VNode {
  const { field, name } = column;
  const draft = form.state.draft(column);
  const reference = lookup && form.state.model.referenceOf(column);
  const isUnseen = form.state.isUnseen(column);
  const shared = {
    field,
    wiring,
    locked,
    isUnseen,
    onDraft: (next: typeof draft) => form.edit(name, next),
  };
  const listsNull =
    !isUnseen && !field.list && !reference && (field.type === "enum" || field.type === "bool");

  function control(): VNode {
    if (reference) return <ReferenceControl {...{ form, reference, lookup, wiring, locked }} />;
    if (field.list) return <ListControl {...shared} draft={draft as readonly string[] | null} />;
    if (field.type === "json" && field.shape !== undefined && !isUnseen) {
      return (
        <DocumentControl
          {...shared}
          model={form.state.model}
          column={column}
          draft={draft as string | null}
        />
      );
    }
    return <ValueControl {...shared} draft={draft as string | null} />;
  }

  function clear(): void {
    form.edit(name, null);
  }

  return (
    <div class="controls">
      {control()}
      {field.optional && !locked && !listsNull && (
        <button
          type="button"
          class="button quiet to-null"
          aria-label={`Set ${reference?.label ?? field.label} to null`}
          title="Set to null, which is no value at all"
          disabled={draft === null}
          onClick={clear}
        >
          null
        </button>
      )}
    </div>
  );
}

interface ReferenceControlProps extends Omit<FieldControlProps, "column" | "lookup"> {
  readonly reference: FormReference;
  readonly lookup: Lookup;
}

export function ReferenceControl({ form, reference, ...rest }: ReferenceControlProps): VNode {
  const columns = form.state.model.columnsNamed(reference.fields);
  function pick(values: readonly Json[]): void {
    columns.forEach(({ name, field }, at) => form.edit(name, toDraft(field, values[at] ?? null)));
  }
  return (
    <ReferencePicker
      {...rest}
      reference={reference}
      values={form.state.valuesOf(columns)}
      placeholder={placeholderFor(columns[0]!.field, null) || "Choose…"}
      onPick={({ values }) => pick(values)}
    />
  );
}

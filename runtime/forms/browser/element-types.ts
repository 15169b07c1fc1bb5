import type { FormDefinition } from "../definition.js";
import type { Lookup } from "../lookup.js";
import type { PlainRow } from "../plain.js";

/** The fields of a stored row that were changed. An embedded field has only its changed members. */
export type Changes<Row> = {
  [Field in keyof Row]?: Row[Field] | ChangedMembers<NonNullable<Row[Field]>>;
};

type ChangedMembers<Value> = Value extends Date | Uint8Array | readonly unknown[]
  ? never
  : Value extends object
    ? Changes<Value>
    : never;

export interface Saved<Values> {
  /** As a repository takes them. */
  readonly values: Values;
  /** The same as JSON that loses nothing, to send to a server. `fromPlain` reads it there. */
  readonly plain: PlainRow;
}

/** What it throws is shown, beside the fields that it names if it is a `DataError` or its JSON. */
export type SaveHandler<Values> = (saved: Saved<Values>) => unknown;

/** `<dsm-form>`. It also sends each valid save as a `save` event, whose `detail` is a `Saved`. */
export interface DsmFormElement<Row = unknown, Values = unknown> extends HTMLElement {
  form: FormDefinition<Row> | undefined;
  /** The stored row to edit. Without one, the form is for a new row. */
  row: Row | undefined;
  /** Turns references into searchable pickers. */
  lookup: Lookup | undefined;
  onSave: SaveHandler<Values> | undefined;
  /** Drops whatever has been typed. */
  reset(): void;
}

declare global {
  interface HTMLElementTagNameMap {
    "dsm-form": DsmFormElement;
  }
}

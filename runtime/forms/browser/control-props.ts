import type { ValueField } from "../definition.js";

/** What ties a control to its label, its help and its error. */
export interface Wiring {
  readonly id: string;
  readonly "aria-label"?: string;
  readonly "aria-describedby"?: string;
  readonly "aria-invalid"?: boolean;
  readonly "aria-required"?: boolean;
}

export interface ControlProps<Value = string> {
  readonly field: ValueField;
  readonly draft: Value | null;
  readonly onDraft: (draft: Value | null) => void;
  readonly wiring: Wiring;
  readonly locked: boolean;
  /** The stored value is a secret, which stays unless another is given. */
  readonly isUnseen?: boolean;
}

/** Says what an empty control stands for. */
export function placeholderFor(field: ValueField, draft: string | null): string {
  if (draft === "" && field.type === "string") return "empty text";
  if (field.generated && !field.optional) return "filled in by itself";
  return field.optional && !field.list ? "null" : "";
}

import type { ColumnField, Model } from "./schema.js";

/** Something in a checked model that a target cannot do. */
export interface Refusal {
  readonly model: Model;
  /** A field, or the name of an index or a foreign key. */
  readonly subject: ColumnField | string;
  /** The end of a sentence that starts with the target's name. */
  readonly limit: string;
  readonly remedy: string;
}

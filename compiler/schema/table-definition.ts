import type { FormDefinition, FormReference, Labelled } from "../../runtime/for-compiler.js";

/** A form, with what it takes to browse and change the rows behind it. It is JSON too. */
export interface TableDefinition extends FormDefinition {
  readonly kind: "model" | "single" | "view";
  /** The property of `db` that holds its repository. */
  readonly repository: string;
  /** Its `@@store`; absent for the main database. */
  readonly storeName?: string;
  /** Empty for a single, a view and a keyless model. */
  readonly key: readonly string[];
  /** The fields that stand for a row. */
  readonly title: readonly string[];
  readonly softDelete?: string;
  /** It has `@@search`. */
  readonly searchable: boolean;
  readonly referrers: readonly Referrer[];
  readonly links: readonly Link[];
}

/** A reference to this model, seen from here. `fields` are those of `model`, and `to` are ours. */
export interface Referrer extends FormReference {
  readonly onDelete: "cascade" | "setNull" | "setDefault" | "restrict" | "noAction";
  /** The database checks it only at the commit. */
  readonly deferred?: boolean | undefined;
  readonly hidden: boolean;
}

/** A many-to-many relation. `from` and `to` are the join model's references. */
export interface Link extends Labelled {
  readonly through: string;
  readonly from: FormReference;
  readonly to: FormReference;
}

/** A named query, with the form of its parameters. */
export interface QueryForm extends FormDefinition {
  /** The property of `db` that has it, and its name there. */
  readonly owner: string;
  readonly method: string;
  /** Absent where it gives the number of rows changed. */
  readonly row?: FormDefinition;
  readonly writes: boolean;
  readonly native: boolean;
}

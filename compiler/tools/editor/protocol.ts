// What the page and the server say to each other. Every value is in plain form, so none is rounded.
import type {
  Choice,
  FieldProblem,
  Json,
  LookupRequest,
  PlainRow,
} from "../../../runtime/for-compiler.js";
import type { QueryForm, TableDefinition } from "../../schema/table-definition.js";
import type { ImportReport, Progress } from "../transfer/formats.js";

export const MOST_ROWS_AT_ONCE = 1000;

export interface ProjectView {
  readonly name: string;
  /** Where the rows are, with no password. */
  readonly database: string;
  readonly tables: readonly TableDefinition[];
  readonly queries: readonly QueryForm[];
}

/** Why there are no rows to show. */
export interface Obstacle {
  readonly title: string;
  readonly advice: string;
  readonly detail?: string;
}

export interface EditorState {
  readonly readOnly: boolean;
  /** Changes with the schema. A request that names an earlier one is refused. */
  readonly revision?: string;
  readonly project?: ProjectView;
  readonly obstacle?: Obstacle;
}

export type EditorEvent = "state" | "rows";

export type Operator =
  | ("is" | "isNot" | "isNull" | "isNotNull")
  | ("contains" | "startsWith" | "has")
  | ("below" | "atMost" | "above" | "atLeast");

export interface Filter {
  readonly field: string;
  readonly operator: Operator;
  readonly value?: Json;
}

export interface Selection {
  readonly table: string;
  readonly search?: string;
  readonly filters?: readonly Filter[];
  readonly sort?: { readonly field: string; readonly descending: boolean };
  /** The soft-deleted rows, instead of the others. */
  readonly deleted?: boolean;
}

export interface PageStart {
  readonly after?: string;
  readonly before?: string;
  readonly offset?: number;
}

export type Key = readonly Json[];

export interface ShownRow {
  readonly key: Key;
  readonly title: string;
  readonly values: PlainRow;
  /** Differs once any of the row's values does. */
  readonly stamp: string;
  /** The fields whose value is not here in full: a long one is cut, and a secret is left out. */
  readonly withheld: readonly string[];
  /** For each of the form's references, the title of the row that it leads to. */
  readonly referenced: readonly (string | null)[];
  readonly deleted: boolean;
}

export interface RowPage {
  readonly rows: readonly ShownRow[];
  readonly next: string | null;
  readonly previous: string | null;
}

export interface RowSet {
  readonly table: string;
  readonly keys: readonly Key[];
}

export interface DeleteEffect {
  readonly kind: "cascade" | "setNull" | "setDefault" | "block";
  readonly table: string;
  readonly fields: readonly string[];
  readonly count: number;
}

export interface DeletePreview {
  readonly count: number;
  /** The rows are only marked, and can be restored. */
  readonly soft: boolean;
  readonly effects: readonly DeleteEffect[];
  /** There were too many rows to follow them all, so the counts are lower bounds. */
  readonly partial: boolean;
  readonly undoable: boolean;
}

export interface Edited {
  readonly count: number;
  readonly row?: ShownRow;
  /** Names this edit to `undo`. */
  readonly undo?: number;
}

export type QueryResult =
  | { readonly changed: number }
  | { readonly rows: readonly Pick<ShownRow, "values" | "withheld">[]; readonly more: boolean };

/** Each is `POST /api/<name>`. */
export interface Actions {
  state(request: object): EditorState;
  diagram(request: object): { svg: string };
  /** Of each model. Views are left out, since counting one may take long. */
  counts(request: object): readonly { table: string; count: number }[];
  count(request: Selection): { count: number };
  page(request: Selection & PageStart & { size: number }): RowPage;
  row(request: { table: string; key: Key; reveal?: readonly string[] }): ShownRow;
  lookup(request: LookupRequest): readonly Choice[];
  previewDelete(request: RowSet & { forever?: boolean }): DeletePreview;
  query(request: { query: string; parameters: PlainRow }): QueryResult;
  /** A copy has the secrets of its `original`, where `values` gives none. */
  insert(request: { table: string; values: PlainRow; original?: Key }): Edited;
  link(request: { table: string; values: PlainRow }): Edited;
  update(request: { table: string; key: Key; stamp: string; patch: PlainRow }): Edited;
  duplicate(request: RowSet): Edited;
  delete(request: RowSet & { forever?: boolean }): Edited;
  restore(request: RowSet): Edited;
  undo(request: { edit: number }): Edited;
}

export type RequestOf<Name extends keyof Actions> = Parameters<Actions[Name]>[0];
export type ReplyOf<Name extends keyof Actions> = ReturnType<Actions[Name]>;

export interface Refusal {
  readonly message: string;
  readonly problems?: readonly FieldProblem[];
  /** Where someone else has changed the row: what it holds now. */
  readonly current?: ShownRow;
}

/** The reply to `POST /import` has one of these on each line. */
export type ImportEvent = { progress: Progress } | { report: ImportReport } | { refusal: Refusal };

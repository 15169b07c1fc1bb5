// What the page and the server say to each other. Every value is in plain form, so none is rounded.
import type {
  Choice,
  FieldProblem,
  Json,
  LookupRequest,
  PlainRow,
} from "../../../runtime/for-compiler.js";
import type { QueryForm, TableDefinition } from "../../schema/table-definition.js";
import type { DateOrder, DecimalMark, ImportReport, Progress } from "../transfer/formats.js";

export const MOST_ROWS_AT_ONCE = 1000;
/** In one paste, or one change to many rows. */
export const MOST_ROWS_WRITTEN = 10_000;
/** Of one relation in one row of the grid. */
export const MOST_CHIPS = 5;
/** What a secret shows, and is copied as. */
export const MASK = "••••••••";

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
  /** Or a many-to-many relation, which `has` the row with this key. */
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
  /** The fields that hold a picture, which `GET /picture` gives. */
  readonly pictures: readonly string[];
  /** For each of the form's references, the title of the row that it leads to. */
  readonly referenced: readonly (string | null)[];
  readonly deleted: boolean;
}

export interface RowPage {
  readonly rows: readonly ShownRow[];
  readonly next: string | null;
  readonly previous: string | null;
  /** Those of the request's `keep` that are still there, whether or not they are among `rows`. */
  readonly kept: readonly ShownRow[];
}

export interface RowSet {
  readonly table: string;
  readonly keys: readonly Key[];
}

/** How the person at the page writes dates and numbers. */
export interface Locale {
  readonly dates: DateOrder;
  readonly decimal: DecimalMark;
  readonly timeZone: string;
}

/** What is put in a cell. Null clears it. */
export type CellInput =
  | null
  | { readonly pasted: string }
  /** It may also be the start of an enum's member, or a change to a number, such as `+10%`. */
  | { readonly typed: string }
  | { readonly value: Json }
  /** The same field of another row. */
  | { readonly like: Key };

export interface RowInput {
  /** Absent for a new row. */
  readonly stored?: Pick<ShownRow, "key" | "stamp">;
  readonly cells: readonly (readonly [field: string, input: CellInput])[];
}

export interface CellProblem extends FieldProblem {
  /** Its place in the request. */
  readonly row: number;
}

export interface DeleteEffect {
  readonly kind: "cascade" | "setNull" | "setDefault" | "block";
  readonly table: string;
  readonly fields: readonly string[];
  readonly count: number;
}

export interface DeletePreview {
  readonly count: number;
  /** Of the first few. */
  readonly titles: readonly string[];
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
  /** After `write`: the first rows of the request, as they are stored. */
  readonly rows?: readonly ShownRow[];
  /** Names this edit to `undo`. Undoing an undo is a redo. */
  readonly undo?: number;
}

/** How many rows have one value, or what `label` says. */
export interface Bar {
  readonly value?: Json;
  readonly label?: string;
  readonly count: number;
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
  page(request: Selection & PageStart & { size: number; keep?: readonly Key[] }): RowPage;
  row(request: { table: string; key: Key; reveal?: readonly string[] }): ShownRow;
  lookup(request: LookupRequest): readonly Choice[];
  /** For each of `linksInGrid`, one more row than the grid shows. */
  links(request: RowSet): readonly { key: Key; linked: readonly (readonly Choice[])[] }[];
  distribution(request: Selection & { field: string }): {
    rows: number;
    isPartial: boolean;
    bars: readonly Bar[];
  };
  previewDelete(request: RowSet & { forever?: boolean }): DeletePreview;
  query(request: { query: string; parameters: PlainRow }): QueryResult;
  /** A copy has the secrets of its `original`, where `values` gives none. */
  insert(request: { table: string; values: PlainRow; original?: Key }): Edited;
  link(request: { table: string; values: PlainRow }): Edited;
  update(request: { table: string; key: Key; stamp: string; patch: PlainRow }): Edited;
  /** Stores every cell or none. */
  write(request: { table: string; locale: Locale; rows: readonly RowInput[] }): Edited;
  /** Types one text into a field of the rows with these keys, or else of the whole selection. */
  writeAll(
    request: Selection & { keys?: readonly Key[]; locale: Locale; field: string; typed: string },
  ): Edited;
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
  readonly cells?: readonly CellProblem[];
  /** Where someone else has changed the row: what it holds now. */
  readonly current?: ShownRow;
}

/** The reply to `POST /import` has one of these on each line. */
export type ImportEvent =
  { progress: Progress } | { report: ImportReport; undo?: number } | { refusal: Refusal };

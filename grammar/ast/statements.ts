import type { Name, NodeBase } from "./base.js";
import type { Call, Expression, Ordering, Reference, Tuple } from "./expressions.js";

export type Statement = Select | Insert | Update | Delete;

interface StatementBase extends NodeBase {
  readonly with?: With;
  /** `with deleted` at the start or the end: it holds for every table of the statement. */
  readonly withDeleted: boolean;
}

export interface With extends NodeBase {
  readonly kind: "with";
  readonly recursive: boolean;
  readonly tables: readonly (CommonTable | CommonWrite)[];
}

export interface CommonTable extends NodeBase {
  readonly kind: "commonTable";
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly materialized?: boolean;
  readonly select: Select;
}

/** A write in `with`, whose rows are those of its `returning`. */
export interface CommonWrite extends NodeBase {
  readonly kind: "commonWrite";
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly write: Insert | Update | Delete;
}

export interface Select extends StatementBase {
  readonly kind: "select";
  readonly body: SelectBody;
  readonly orderBy: readonly Ordering[];
  readonly limit?: Expression;
  readonly offset?: Expression;
  readonly locking?: Locking;
}

/** `for update of a skip locked`. */
export interface Locking extends NodeBase {
  readonly kind: "locking";
  readonly strength: "update" | "no key update" | "share" | "key share";
  readonly tables: readonly Name[];
  readonly wait?: "nowait" | "skip locked";
}

/** A `Select` here was written in parentheses. */
export type SelectBody = SelectCore | SetOperation | Select | Values;

/** `intersect` binds tighter than `union` and `except`, which group from the left. */
export interface SetOperation extends NodeBase {
  readonly kind: "setOperation";
  readonly operator: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly left: SelectBody;
  readonly right: SelectBody;
}

export interface SelectCore extends NodeBase {
  readonly kind: "selectCore";
  readonly distinct: boolean;
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
  readonly from?: From;
  readonly where?: Expression;
  readonly groupBy: readonly Expression[];
  /** `group by a, b with rollup`. */
  readonly withRollup?: boolean;
  readonly having?: Expression;
  readonly windows: readonly NamedWindow[];
}

export type SelectItem = Star | ResultColumn;

/** `*` or `p.*`. */
export interface Star extends NodeBase {
  readonly kind: "star";
  readonly table?: Name;
}

export interface ResultColumn extends NodeBase {
  readonly kind: "resultColumn";
  readonly expression: Expression;
  readonly alias?: Name;
}

export interface From extends NodeBase {
  readonly kind: "from";
  readonly first: Source;
  readonly joins: readonly Join[];
}

export type Source = TableSource | SubquerySource | FunctionSource;

/** A model, a view or a common table. */
export interface TableSource extends NodeBase {
  readonly kind: "tableSource";
  /** The `public` of `public.player`. */
  readonly schema?: Name;
  readonly name: Name;
  readonly alias?: Name;
  /** `from Player p with deleted`. */
  readonly withDeleted: boolean;
}

export interface SubquerySource extends NodeBase {
  readonly kind: "subquerySource";
  readonly lateral?: boolean;
  readonly select: Select;
  readonly alias?: Name;
  readonly columns?: readonly Name[];
}

/** `unnest(:ids) with ordinality as given(id, place)`. */
export interface FunctionSource extends NodeBase {
  readonly kind: "functionSource";
  readonly call: Call;
  readonly ordinality: boolean;
  readonly alias?: Name;
  readonly columns?: readonly Name[];
}

/** A comma is a `cross` join. The grammar lets any join have or lack its condition. */
export interface Join extends NodeBase {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full" | "cross";
  readonly natural: boolean;
  readonly source: Source;
  readonly on?: Expression;
  readonly using?: readonly Name[];
}

export interface NamedWindow extends NodeBase {
  readonly kind: "namedWindow";
  readonly name: Name;
  readonly window: Window;
}

/** `over w` has only a `base`. */
export interface Window extends NodeBase {
  readonly kind: "window";
  readonly base?: Name;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly Ordering[];
  readonly frame?: Frame;
}

export interface Frame extends NodeBase {
  readonly kind: "frame";
  readonly unit: "rows" | "range" | "groups";
  readonly start: FrameBound;
  readonly end?: FrameBound;
}

/** `preceding` or `following` with no `offset` is unbounded. */
export interface FrameBound extends NodeBase {
  readonly kind: "frameBound";
  readonly side: "preceding" | "current" | "following";
  readonly offset?: Expression;
}

/** The word after `insert or` or `update or`. `replace into` and `insert ignore` have one too. */
export type Resolution = "ignore" | "replace" | "abort";

export interface Insert extends StatementBase {
  readonly kind: "insert";
  readonly or?: Resolution;
  readonly table: TableSource;
  readonly columns?: readonly Reference[];
  /** Absent for `default values`. */
  readonly source?: Values | Select;
  readonly onConflict?: OnConflict;
  readonly returning?: readonly SelectItem[];
}

export interface Values extends NodeBase {
  readonly kind: "values";
  readonly rows: readonly Tuple[];
}

/** `on conflict (target) where targetWhere do update set assignments where where`. */
export interface OnConflict extends NodeBase {
  readonly kind: "onConflict";
  readonly target: readonly Expression[];
  /** `on conflict on constraint name`. */
  readonly constraint?: Name;
  /** `on duplicate key update`, which names no key. */
  readonly anyKey?: boolean;
  readonly targetWhere?: Expression;
  readonly action: "nothing" | "update";
  readonly assignments: readonly Assignment[];
  readonly where?: Expression;
}

export interface Assignment extends NodeBase {
  readonly kind: "assignment";
  readonly column: Reference;
  readonly value: Expression;
}

export interface Update extends StatementBase {
  readonly kind: "update";
  readonly or?: Resolution;
  readonly table: TableSource;
  readonly assignments: readonly Assignment[];
  readonly from?: From;
  readonly where?: Expression;
  readonly returning?: readonly SelectItem[];
}

export interface Delete extends StatementBase {
  readonly kind: "delete";
  readonly table: TableSource;
  readonly using?: From;
  readonly where?: Expression;
  readonly returning?: readonly SelectItem[];
}

import type { Documented, Name, NodeBase } from "./base.js";
import type {
  Expression,
  ObjectLiteral,
  Property,
  StringLiteral,
  TypeReference,
} from "./expressions.js";
import type { Statement } from "./statements.js";

/** One file. It is `broken` also when text between declarations could not be read. */
export interface Document extends NodeBase {
  readonly kind: "document";
  readonly declarations: readonly Declaration[];
}

export type Declaration =
  | DatabaseDeclaration
  | StoreDeclaration
  | EnumDeclaration
  | ModelDeclaration
  | UnionDeclaration
  | ScalarDeclaration
  | ViewDeclaration
  | QueryDeclaration
  | FunctionDeclaration
  | SeedDeclaration;

export interface DatabaseDeclaration extends NodeBase, Documented {
  readonly kind: "database";
  readonly name?: Name;
  readonly settings: readonly Property[];
}

export interface StoreDeclaration extends NodeBase, Documented {
  readonly kind: "store";
  readonly name: Name;
  readonly settings: readonly Property[];
}

export interface EnumDeclaration extends NodeBase, Documented {
  readonly kind: "enum";
  readonly name: Name;
  readonly members: readonly EnumMember[];
  readonly attributes: readonly Attribute[];
}

export interface EnumMember extends NodeBase, Documented {
  readonly kind: "enumMember";
  readonly name: Name;
  readonly attributes: readonly Attribute[];
}

/** `union Effect { Heal, Burn }`. */
export interface UnionDeclaration extends NodeBase, Documented {
  readonly kind: "union";
  readonly name: Name;
  readonly variants: readonly Name[];
}

/** The four share a grammar; what each may hold is for the checker to say. */
export interface ModelDeclaration extends NodeBase, Documented {
  readonly kind: "model" | "single" | "type" | "mixin";
  readonly name: Name;
  /** The names after `with`. */
  readonly mixins: readonly Name[];
  readonly fields: readonly Field[];
  readonly attributes: readonly Attribute[];
  readonly queries: readonly QueryDeclaration[];
}

export interface Field extends NodeBase, Documented {
  readonly kind: "field";
  readonly name: Name;
  readonly type: TypeReference;
  readonly default?: Expression;
  readonly attributes: readonly Attribute[];
}

/**
 * `@name(...)`, or with `block`, `@@name(...)`. A block's own attributes include any `@name` that
 * follows no field. The name leaves out the signs, and may hold dots, as in `db.VarChar`.
 */
export interface Attribute extends NodeBase {
  readonly kind: "attribute";
  readonly block: boolean;
  readonly name: Name;
  readonly arguments: readonly Argument[];
}

export interface Argument extends NodeBase {
  readonly kind: "argument";
  readonly name?: Name;
  readonly value: Expression;
}

/** `scalar Money: long from "./money.js"`. `module` is absent only when `broken`. */
export interface ScalarDeclaration extends NodeBase, Documented {
  readonly kind: "scalar";
  readonly name: Name;
  readonly base: TypeReference;
  readonly module?: StringLiteral;
}

/** `function soundex(text: string): string`, for one that the database has. */
export interface FunctionDeclaration extends NodeBase, Documented {
  readonly kind: "function";
  /** `aggregate function`. */
  readonly aggregate: boolean;
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly result: TypeReference;
}

export interface ViewDeclaration extends NodeBase, Documented {
  readonly kind: "view";
  readonly name: Name;
  readonly body: QueryBody;
}

export interface QueryDeclaration extends NodeBase, Documented {
  readonly kind: "query";
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly result?: ResultForm;
  readonly body: QueryBody;
}

export interface Parameter extends NodeBase, Documented {
  readonly kind: "parameter";
  readonly name: Name;
  readonly type: TypeReference;
  readonly default?: Expression;
}

/** `one`, `value`, `map(key, value)` or `group(key)`; the grammar takes any name. */
export interface ResultForm extends NodeBase {
  readonly kind: "resultForm";
  readonly name: Name;
  readonly columns: readonly Name[];
}

export type QueryBody = SqlBody | NativeBody;

export interface SqlBody extends NodeBase {
  readonly kind: "sqlBody";
  /** Empty only when `broken`. */
  readonly statements: readonly Statement[];
  /** Such as a view's `@@table`, before or after its statement. */
  readonly attributes: readonly Attribute[];
}

/** `{ name: string } native { sqlite: """...""" }`. */
export interface NativeBody extends NodeBase {
  readonly kind: "nativeBody";
  readonly row?: DeclaredRow;
  readonly texts: readonly Property[];
}

export interface DeclaredRow extends NodeBase {
  readonly kind: "declaredRow";
  readonly fields: readonly Field[];
  readonly attributes: readonly Attribute[];
}

export interface SeedDeclaration extends NodeBase, Documented {
  readonly kind: "seed";
  readonly name: Name;
  readonly arguments: readonly Argument[];
  readonly rows: readonly SeedRow[];
}

export interface SeedRow extends NodeBase {
  readonly kind: "seedRow";
  readonly model: Name;
  readonly values: ObjectLiteral;
}

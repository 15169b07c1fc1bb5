import type { ast, Location } from "../../../grammar/index.js";
import type { Binding, QueryWrite, View } from "../../schema/query.js";
import type { Declared, Model } from "../../schema/schema.js";
import type { Context, QuerySite } from "../expressions/context.js";
import type { DeclaredFunction } from "../expressions/function-table.js";
import type { Scope, Slot } from "../expressions/scope.js";
import type { NameAllocator } from "./name-allocator.js";

export type Table = Model | View;

/** What the statements of one query or view share. */
export interface Body {
  readonly tables: Tables;
  /** Absent in a view. */
  readonly parameters: readonly Slot[] | undefined;
  readonly bindings: Binding[];
  /** Parameters that count rows, and so must not be negative. */
  readonly counts: Set<string>;
  /** The parameters that the text names. */
  readonly named: Set<string>;
  readonly used: Set<Table>;
  aliasCount: number;
}

export function newBody(tables: Tables, parameters?: readonly Slot[]): Body {
  return {
    tables,
    parameters,
    bindings: [],
    counts: new Set(),
    named: new Set(),
    used: new Set(),
    aliasCount: 0,
  };
}

/** The database names of these tables, with each view replaced by the tables that it reads. */
export function tablesBeneath(used: readonly Table[]): string[] {
  return [
    ...new Set(used.flatMap((table) => ("tables" in table ? table.tables : table.table))),
  ].sort();
}

export interface Tables {
  readonly models: ReadonlyMap<string, Model>;
  /** Reports a name that is no table's. `others` are more names to suggest. */
  find(name: ast.Name, context: Context, others: readonly string[]): Table | undefined;
  /** The name of the model or view that the database knows by this name, in any letter case. */
  ownerOf(name: string): string | undefined;
  has(name: string): boolean;
  readonly functions: ReadonlyMap<string, DeclaredFunction>;
  /** `name` is in lower case. */
  withDatabaseName(name: string): Table | undefined;
  /** Some of its fields were reported, and are missing from it. */
  isIncomplete(table: Table): boolean;
}

export interface CommonTableEntry {
  readonly declared: Declared;
  readonly sqlName: string;
  /** Absent where its query has a mistake. */
  readonly rows: RowSet | undefined;
  /** The models and views that its query reads. */
  readonly used?: readonly Table[];
}

/** The columns of a query: for each leaf of the slots, in order, the name that it has in SQL. */
export interface RowSet {
  readonly slots: readonly Slot[];
  readonly sqlNames: readonly string[];
  /** Its datetime columns keep the form that they are stored in. */
  readonly asStored?: true;
}

/** What an editor can offer inside a part of a statement. The smallest one around an offset holds. */
export interface SqlScope {
  readonly location: Location;
  readonly scope: Scope;
  readonly commonTables: readonly string[];
  readonly parameters: readonly Slot[];
}

export interface QueryContext extends Context {
  readonly site: QuerySite;
  readonly body: Body;
  /** Those in the statement's `with`, where it has any. */
  readonly commonWrites?: QueryWrite[] | undefined;
  /** In such a statement, the table that this part of it writes to. */
  readonly writtenTable?: string | undefined;
  /** The query groups its rows in several ways at once. */
  readonly hasSets?: boolean;
  /** The aliases and common tables of this statement. */
  readonly aliases: NameAllocator;
  readonly commonTables: ReadonlyMap<string, CommonTableEntry>;
  readonly withDeleted: boolean;
  readonly windows: readonly ast.NamedWindow[];
  /** The query has `group by`, so an aggregate always has a row to work on. */
  readonly hasGroups: boolean;
  /** What `where` has proved. A `case` proves nothing of the other rows that a window reads. */
  readonly notNullInAnyRow: ReadonlySet<string>;
  /** What a result column is called in SQL. A view's follow the `naming` setting. */
  readonly columnName: (name: string) => string;
  /** The statement is an insert of one row. */
  readonly writesOneRow: boolean;
  /** The tables that the statement is changing while this clause is worked out. */
  readonly changing?: { readonly tables: ReadonlySet<string>; readonly clause: string };
  /** Records an alias or a common table as a symbol. */
  readonly define: (name: ast.Name) => Declared;
  readonly recordScope: (scope: SqlScope) => void;
}

export function within(context: QueryContext, place: string): QueryContext {
  return { ...context, place };
}

/** Enters a scope, and notes it for the editor. */
export function enter(node: ast.NodeBase, scope: Scope, context: QueryContext): QueryContext {
  context.recordScope({
    location: { file: context.file, ...node.range },
    scope,
    commonTables: [...context.commonTables.keys()],
    parameters: context.body.parameters ?? [],
  });
  return { ...context, scope };
}

export function bindingIndex({ bindings }: Body, binding: Binding): number {
  const known = bindings.findIndex(
    ({ parameter, column, table }) =>
      parameter === binding.parameter && column === binding.column && table === binding.table,
  );
  return known >= 0 ? known : bindings.push(binding) - 1;
}

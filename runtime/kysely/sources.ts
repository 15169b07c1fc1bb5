import {
  AggregateFunctionNode,
  AliasNode,
  CaseNode,
  ColumnNode,
  DeleteQueryNode,
  FunctionNode,
  IdentifierNode,
  InsertQueryNode,
  ParensNode,
  ReferenceNode,
  SelectAllNode,
  SelectQueryNode,
  UpdateQueryNode,
  type OperationNode,
  type SelectionNode,
} from "kysely";
import type { Catalog } from "../catalog/catalog.js";
import { bindColumn, type Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { writeCheck } from "../values/check-value.js";
import { tableName } from "./tables.js";

export interface KnownColumn {
  readonly model: Model;
  readonly column: Column;
}

/** A table's or a subquery's columns by name; undefined for one that is not a field's value. */
export type Columns = ReadonlyMap<string, KnownColumn | undefined>;

export type QueryNode = SelectQueryNode | InsertQueryNode | UpdateQueryNode | DeleteQueryNode;

/** Functions whose result has the type of their arguments. */
const SAME_TYPE = new Set([
  ...["min", "max", "sum", "coalesce", "ifnull", "nullif", "greatest", "least"],
  ...["first_value", "last_value", "lag", "lead"],
]);

/** Raw SQL that has taken the place of an expression, and gives values of the same field. */
const standIns = new WeakMap<OperationNode, KnownColumn>();

export function standingFor(known: KnownColumn, node: OperationNode): OperationNode {
  standIns.set(node, known);
  return node;
}

export function isQueryNode(node: OperationNode): node is QueryNode {
  return [SelectQueryNode, InsertQueryNode, UpdateQueryNode, DeleteQueryNode].some((kind) =>
    kind.is(node),
  );
}

/** As Kysely sees them: an encrypted field is the text that is stored for it. */
export function columnsOfModel(model: Model): Columns {
  return cached(model, "kysely", () => {
    const entries = model.columns.map((column) => {
      if (column.definition.encrypted === undefined)
        return [column.sqlName, { model, column }] as const;
      const definition = { column: column.sqlName, type: "string" } as const;
      const text = { ...column, definition, check: writeCheck(definition) };
      const bound = bindColumn(text, model.name, model.dialect, model.catalog.cipher);
      return [column.sqlName, { model, column: bound }] as const;
    });
    return new Map(entries);
  });
}

/** The names in sight at one place in a Kysely query, which say what field a value belongs to. */
export class Sources {
  readonly #catalog: Catalog;
  readonly #outer: Sources | undefined;
  readonly #commonTables = new Map<string, Columns>();
  readonly #tables = new Map<string, Columns>();

  constructor(catalog: Catalog, outer?: Sources) {
    this.#catalog = catalog;
    this.#outer = outer;
  }

  static of(model: Model): Sources {
    const sources = new Sources(model.catalog);
    sources.#tables.set(model.table, columnsOfModel(model));
    return sources;
  }

  inside(query: QueryNode): Sources {
    const inner = new Sources(this.#catalog, this);
    for (const { name, expression } of query.with?.expressions ?? []) {
      const outputs = inner.outputs(expression);
      const values = [...outputs.values()];
      const renamed = name.columns?.map(({ column }, at) => [column.name, values[at]] as const);
      inner.#commonTables.set(tableName(name.table) ?? "", renamed ? new Map(renamed) : outputs);
    }
    for (const table of tablesOf(query)) inner.#add(table);
    if (InsertQueryNode.is(query))
      inner.#tables.set("excluded", inner.#named(tableName(query.into)));
    return inner;
  }

  /** The result's columns, where `query` is one. */
  outputs(query: OperationNode): Columns {
    if (!isQueryNode(query)) return new Map();
    const inner = this.inside(query);
    const selections = SelectQueryNode.is(query) ? query.selections : query.returning?.selections;
    return new Map((selections ?? []).flatMap((selection) => inner.#selected(selection)));
  }

  /** The field whose values an expression gives, if there is one. */
  columnOf(node: OperationNode | undefined): KnownColumn | undefined {
    if (!node) return undefined;
    if (standIns.has(node)) return standIns.get(node);
    if (ColumnNode.is(node)) return this.#find(undefined, node.column.name);
    if (ReferenceNode.is(node) && ColumnNode.is(node.column)) {
      return this.#find(tableName(node.table), node.column.column.name);
    }
    if (ParensNode.is(node) || AliasNode.is(node)) return this.columnOf(node.node);
    if (SelectQueryNode.is(node)) return [...this.outputs(node).values()][0];
    return alternativesOf(node)
      .map((each) => this.columnOf(each))
      .find((known) => known !== undefined);
  }

  #add(node: OperationNode): void {
    const table = tableName(node);
    const alias = AliasNode.is(node) && IdentifierNode.is(node.alias) ? node.alias.name : table;
    if (alias === undefined) return;
    const derived = AliasNode.is(node) && table === undefined;
    this.#tables.set(alias, derived ? this.outputs(node.node) : this.#named(table));
  }

  #named(table = ""): Columns {
    const common = this.#commonTables.get(table);
    if (common) return common;
    if (this.#outer) return this.#outer.#named(table);
    const model = this.#catalog.modelOfTable(table);
    return model ? columnsOfModel(model) : new Map();
  }

  #find(table: string | undefined, name: string): KnownColumn | undefined {
    for (const [alias, columns] of this.#tables) {
      if (table === undefined ? columns.has(name) : alias === table) return columns.get(name);
    }
    return this.#outer && this.#outer.#find(table, name);
  }

  #selected({ selection }: SelectionNode): (readonly [string, KnownColumn | undefined])[] {
    if (SelectAllNode.is(selection)) return [...this.#tables.values()].flatMap((all) => [...all]);
    if (AliasNode.is(selection)) {
      const { alias } = selection;
      return IdentifierNode.is(alias) ? [[alias.name, this.columnOf(selection)]] : [];
    }
    const column = ReferenceNode.is(selection) ? selection.column : selection;
    if (ColumnNode.is(column)) return [[column.column.name, this.columnOf(selection)]];
    return [...(this.#tables.get(tableName((selection as ReferenceNode).table) ?? "") ?? [])];
  }
}

/** The parts of an expression that stand for its result, and so share its type. */
export function alternativesOf(node: OperationNode): readonly (OperationNode | undefined)[] {
  if (CaseNode.is(node)) return [...(node.when ?? []).map(({ result }) => result), node.else];
  if (!FunctionNode.is(node) && !AggregateFunctionNode.is(node)) return [];
  if (!SAME_TYPE.has(node.func.toLowerCase())) return [];
  return FunctionNode.is(node) ? node.arguments : node.aggregated;
}

function tablesOf(query: QueryNode): readonly OperationNode[] {
  if (InsertQueryNode.is(query)) return query.into ? [query.into] : [];
  return [
    ...(UpdateQueryNode.is(query) && query.table ? [query.table] : []),
    ...(query.from?.froms ?? []),
    ...(DeleteQueryNode.is(query) ? (query.using?.tables ?? []) : []),
    ...(query.joins ?? []).map(({ table }) => table),
  ];
}

import {
  AggregateFunctionNode,
  BinaryOperationNode,
  ColumnUpdateNode,
  DefaultInsertValueNode,
  FunctionNode,
  OperationNodeTransformer,
  OperatorNode,
  PrimitiveValueListNode,
  SelectQueryNode,
  ValueListNode,
  ValueNode,
  ValuesNode,
  type CaseNode,
  type InsertQueryNode,
  type OperationNode,
  type OrderByItemNode,
} from "kysely";
import type { Catalog } from "../catalog/catalog.js";
import { checkedAs, sqlDefaultOf } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Dialect } from "../contracts/dialect.js";
import { sql } from "../sql-text/fragment.js";
import { fromDriverForm } from "./driver-forms.js";
import { embed, nodeOf } from "./fragments.js";
import { alternativesOf, isQueryNode, Sources, standingFor, type KnownColumn } from "./sources.js";

const EQUALITIES = new Set(["=", "==", "!=", "<>", "is distinct from", "is not distinct from"]);
/** Each ordering, and how it reads from its other side. */
const MIRRORED = new Map(Object.entries({ "<": ">", "<=": ">=", ">": "<", ">=": "<=" }));

/** Values that are ready for the driver, so that a second pass leaves them alone. */
const encoded = new WeakSet<OperationNode>();

function ready(value: unknown): ValueNode {
  const node = ValueNode.create(value);
  encoded.add(node);
  return node;
}

/** Turns the values in a Kysely query into what the driver stores, each by its field's codec. */
class ValueEncoder extends OperationNodeTransformer {
  readonly #dialect: Dialect;
  #sources: Sources;

  constructor(dialect: Dialect, sources: Sources) {
    super();
    this.#dialect = dialect;
    this.#sources = sources;
  }

  protected override transformNodeImpl<T extends OperationNode>(node: T): T {
    if (AggregateFunctionNode.is(node)) return this.#exactTotal(super.transformNodeImpl(node)) as T;
    if (!isQueryNode(node)) return super.transformNodeImpl(node);
    const outer = this.#sources;
    this.#sources = outer.inside(node);
    const transformed = super.transformNodeImpl(node);
    this.#sources = outer;
    return transformed;
  }

  protected override transformInsertQuery(node: InsertQueryNode): InsertQueryNode {
    if (!node.values || !ValuesNode.is(node.values)) return super.transformInsertQuery(node);
    const columns = (node.columns ?? []).map((column) => this.#sources.columnOf(column));
    const rows = node.values.values.map((row) =>
      ValueListNode.create(itemsOf(row).map((item, at) => stored(columns[at], item))),
    );
    return super.transformInsertQuery({ ...node, values: ValuesNode.create(rows) });
  }

  protected override transformColumnUpdate({ column, value }: ColumnUpdateNode): ColumnUpdateNode {
    const assigned = stored(this.#sources.columnOf(column), value);
    return super.transformColumnUpdate(ColumnUpdateNode.create(column, assigned));
  }

  protected override transformBinaryOperation(node: BinaryOperationNode): BinaryOperationNode {
    const operator = OperatorNode.is(node.operator) ? node.operator.operator : "";
    let { leftOperand: left, rightOperand: right } = node;
    const known = this.#sources.columnOf(left) ?? this.#sources.columnOf(right);
    if (known && (operator === "in" || operator === "not in") && isList(right)) {
      right = ValueListNode.create(itemsOf(right).map((item) => compared(known, item)));
    } else if (known && (EQUALITIES.has(operator) || MIRRORED.has(operator))) {
      const mirrored = MIRRORED.get(operator);
      [left, right] = [
        compared(known, left, mirrored),
        compared(known, right, mirrored && operator),
      ];
      if (mirrored) [left, right] = [this.#key(known, left), this.#key(known, right)];
    } else if (known && operator === "between" && "left" in right && "right" in right) {
      const [low, high] = [right.left, right.right].map((bound, at) =>
        this.#key(known, compared(known, bound as OperationNode, at === 0 ? ">=" : "<=")),
      );
      [left, right] = [
        this.#key(known, left),
        { ...right, left: low, right: high } as OperationNode,
      ];
    }
    return super.transformBinaryOperation(BinaryOperationNode.create(left, node.operator, right));
  }

  protected override transformFunction(node: FunctionNode): FunctionNode {
    const known = alternativesOf(node).length > 0 && this.#sources.columnOf(node);
    if (!known) return super.transformFunction(node);
    const values = node.arguments.map((argument) => compared(known, argument));
    return super.transformFunction(FunctionNode.create(node.func, values));
  }

  protected override transformCase(node: CaseNode): CaseNode {
    const [subject, result] = [node.value, node].map((each) => this.#sources.columnOf(each));
    const as = (known: KnownColumn | undefined, value: OperationNode): OperationNode =>
      known ? compared(known, value) : value;
    return super.transformCase({
      ...node,
      when: node.when?.map((when) => ({
        ...when,
        condition: as(subject, when.condition),
        result: when.result && as(result, when.result),
      })),
      else: node.else && as(result, node.else),
    });
  }

  protected override transformOrderByItem(node: OrderByItemNode): OrderByItemNode {
    // A compound select can be ordered only by its own columns.
    const query = this.nodeStack.findLast(isQueryNode);
    const compound = query && SelectQueryNode.is(query) && query.setOperations;
    const known = !compound && this.#sources.columnOf(node.orderBy);
    return super.transformOrderByItem(
      known ? { ...node, orderBy: this.#key(known, node.orderBy) } : node,
    );
  }

  protected override transformValue(node: ValueNode): ValueNode {
    if (node.immediate || encoded.has(node)) return node;
    return ready(this.#dialect.encodeUntyped(node.value));
  }

  protected override transformPrimitiveValueList(
    node: PrimitiveValueListNode,
  ): PrimitiveValueListNode {
    return PrimitiveValueListNode.create(node.values.map(this.#dialect.encodeUntyped));
  }

  /** The database's own totals are wrong for a type that it does not even sort rightly. */
  #exactTotal(node: AggregateFunctionNode): OperationNode {
    const {
      func,
      aggregated: [argument],
      distinct,
      filter,
      over,
    } = node;
    const known = this.#sources.columnOf(node);
    if (!known || !argument || distinct || over || this.#key(known, argument) === argument)
      return node;
    const given = embed(argument);
    const value = filter ? sql`case when ${embed(filter.where)} then ${given} end` : given;
    const { definition } = known.column;
    if (func !== "min" && func !== "max" && func !== "sum") return node;
    const total =
      func === "sum"
        ? this.#dialect.sum(value, definition)
        : this.#dialect.extreme(func, value, definition);
    return standingFor(known, nodeOf(total, this.#dialect));
  }

  /** So that enums and long decimals sort as their types do, and not as text. */
  #key({ column: { definition } }: KnownColumn, node: OperationNode): OperationNode {
    if (definition.list || (definition.type !== "enum" && definition.type !== "decimal"))
      return node;
    const value = embed(node);
    const key = this.#dialect.sortKey(value, definition);
    return key === value ? node : nodeOf(key, this.#dialect);
  }
}

type ListNode = ValueListNode | PrimitiveValueListNode;

function isList(node: OperationNode): node is ListNode {
  return ValueListNode.is(node) || PrimitiveValueListNode.is(node);
}

function itemsOf(list: ListNode): readonly OperationNode[] {
  return ValueListNode.is(list) ? list.values : list.values.map((value) => ValueNode.create(value));
}

/** The caller's own value, where `node` is one. Kysely reads an array as a list of values. */
function givenValue({ column }: KnownColumn, node: OperationNode): unknown {
  if (PrimitiveValueListNode.is(node)) {
    return column.definition.list || column.definition.type === "json" ? node.values : undefined;
  }
  if (!ValueNode.is(node) || encoded.has(node)) return undefined;
  return fromDriverForm(column.definition, node.value ?? undefined);
}

/** Where one row of an insert leaves out what another gives, Kysely would send SQLite a null. */
function defaultOf({ model, column }: KnownColumn): OperationNode | undefined {
  if (column.inOptionalGroup) return undefined;
  const make = column.definition.default;
  const fallback = sqlDefaultOf(column);
  if (!make) return fallback && nodeOf(fallback, model.dialect);
  const value = make();
  return ready(value === null ? null : column.encode(value));
}

function stored(known: KnownColumn | undefined, node: OperationNode): OperationNode {
  if (known && DefaultInsertValueNode.is(node)) return defaultOf(known) ?? node;
  const value = known && givenValue(known, node);
  if (!known || value === undefined) return node;
  const { model, column } = known;
  return ready(column.encode(checkedAs(model.name, column, column.check, value)));
}

/** `sign` is that of an ordering with `node` on its right. */
function compared(known: KnownColumn, node: OperationNode, sign?: string): OperationNode {
  const value = givenValue(known, node);
  if (value === undefined) return node;
  // Kysely's types let a sum or a fallback be a plain number, whatever its field is.
  const isLooseNumber = typeof value === "number" && known.column.definition.scalar === undefined;
  const { type } = known.column.definition;
  if (isLooseNumber && type === "decimal") return ready(known.column.operand(String(value)));
  if (isLooseNumber && ["int", "long", "bigint"].includes(type)) return node;
  return ready(sign ? known.column.bound(value, sign) : known.column.operand(value));
}

export function encodeQuery<T extends OperationNode>(catalog: Catalog, query: T): T {
  return new ValueEncoder(catalog.dialect, new Sources(catalog)).transformNode(query);
}

/** For a callback in `where`, which has the model's table in sight. */
export function encodeCondition(model: Model, condition: OperationNode): OperationNode {
  return new ValueEncoder(model.dialect, Sources.of(model)).transformNode(condition);
}

import type { Column } from "../catalog/column.js";
import type { Model, Relation } from "../catalog/model.js";
import type { Group } from "../definitions/layout.js";
import { kyselyBridge } from "../kysely/load.js";
import { isPlainObject, isRecord, type Row } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { alternatives } from "./alternatives.js";
import { among, columnOperator, equals } from "./column-conditions.js";
import { allOf, isAbsent, negate, type Condition } from "./condition.js";
import { operatorNode, type OperatorNode } from "./operators.js";
import type { Bindings } from "./plan.js";
import { hasRelated, relatesTo } from "./relation-conditions.js";

const MAX_FILTER_DEPTH = 100;
/** SQLite takes about 25 nested subqueries, and a `@through` relation is two. */
const MAX_RELATION_DEPTH = 10;

/** How the leaves of a filter are read at one place in it: a row, a field or a relation. */
interface Subject {
  readonly model: Model;
  readonly path: readonly string[];
  value(value: unknown): Condition;
  oneOf?(values: readonly unknown[]): Condition;
  operator?(node: OperatorNode): Condition;
}

/** Reads the arguments of `where` into conditions, and their values into `bindings`. */
export class FilterReader {
  readonly #bindings: Bindings;
  #depth = 0;
  #relationDepth = 0;

  constructor(bindings: Bindings) {
    this.#bindings = bindings;
  }

  where(model: Model, filter: unknown): Condition {
    const isExpression =
      typeof (filter as Row | null)?.toOperationNode === "function" &&
      "expressionType" in (filter as Row);
    if (typeof filter !== "function" && !isExpression) return this.#row(model, filter);
    this.#bindings.cacheable = false;
    const { sql, reads } = kyselyBridge().readExpression(model, filter);
    return {
      shape: "kysely",
      build(place) {
        for (const table of reads) place.reads.add(table);
        return sql;
      },
    };
  }

  #read(subject: Subject, operand: unknown): Condition {
    const { model, path } = subject;
    // Passing over it would widen the filter, and a delete with it.
    if (operand === undefined) throw model.invalid(path, "is undefined in a filter");
    const node = operatorNode(operand);
    if (!node) return subject.value(operand);
    if (++this.#depth > MAX_FILTER_DEPTH) {
      throw model.invalid(path, `filter is nested more than ${MAX_FILTER_DEPTH} deep`);
    }
    const condition = this.#operator(subject, node);
    this.#depth--;
    return condition;
  }

  #operator(subject: Subject, node: OperatorNode): Condition {
    const { model, path } = subject;
    switch (node.kind) {
      case "and":
        return allOf(node.operands.map((each) => this.#read(subject, each)));
      case "or":
        return alternatives(
          model,
          node.operands.map((each) => this.#read(subject, each)),
          this.#bindings,
        );
      case "not":
        return negate(this.#read(subject, node.operand));
      case "oneOf":
        if (!Array.isArray(node.operands) || node.operands.includes(undefined)) {
          throw model.invalid(path, "needs an array with no undefined in it for oneOf()");
        }
        return (
          subject.oneOf?.(node.operands) ??
          alternatives(
            model,
            node.operands.map((each) => this.#read(subject, each)),
            this.#bindings,
          )
        );
      default:
        if (subject.operator) return subject.operator(node);
        throw model.invalid(path, "needs a field for this operator, as in { score: gt(0) }");
    }
  }

  #row(model: Model, filter: unknown): Condition {
    return this.#read(this.#groupSubject(model, model.layout), filter);
  }

  #groupSubject(model: Model, group: Group<Column>): Subject {
    return {
      model,
      path: group.path,
      value: (filter) => {
        if (filter === null && group.optional) return isAbsent(group);
        if (!isRecord(filter)) {
          throw model.invalid(group.path, `filter must be an object, not ${kindOf(filter)}`);
        }
        const names = Object.keys(filter);
        // Such as a query, or a Kysely expression inside an operator. It would match every row.
        if (names.length === 0 && !isPlainObject(filter)) {
          throw model.invalid(group.path, "filter must be a plain object of fields");
        }
        return allOf(
          names.map((name) => this.#read(this.#field(model, group, name), filter[name])),
        );
      },
    };
  }

  #field(model: Model, group: Group<Column>, name: string): Subject {
    const field = group.fields.get(name);
    if (field?.kind === "group") return this.#groupSubject(model, field);
    if (field) return this.#columnSubject(model, field);
    const relation = group === model.layout ? model.relation(name) : undefined;
    if (relation) return this.#relationSubject(model, relation);
    const problem = field === null ? "is not stored" : "is not a known field";
    throw model.invalid([...group.path, name], problem);
  }

  #columnSubject(model: Model, column: Column): Subject {
    if (column.definition.encrypted !== undefined) {
      throw model.invalid(column.path, "is encrypted, so the database cannot filter by it");
    }
    const bindings = this.#bindings;
    return {
      model,
      path: column.path,
      value: (value) => equals(model, column, value, bindings),
      oneOf: (values) => among(model, column, values, bindings),
      operator: (node) => columnOperator(model, column, node, bindings),
    };
  }

  #relationSubject(model: Model, relation: Relation): Subject {
    const path = [relation.name];
    return {
      model,
      path,
      value: (row) => relatesTo(model, relation, [row], this.#bindings),
      oneOf: (rows) => relatesTo(model, relation, rows, this.#bindings),
      operator: (node) => {
        if (node.kind !== "some" && node.kind !== "none" && node.kind !== "every") {
          throw model.invalid(path, "is a relation: use some(), every() or none()");
        }
        if (++this.#relationDepth > MAX_RELATION_DEPTH) {
          throw model.invalid(
            path,
            `is more than ${MAX_RELATION_DEPTH} relations deep in a filter`,
          );
        }
        const filter = this.#row(relation.target, node.operand);
        this.#relationDepth--;
        const found = hasRelated(relation, node.kind === "every" ? negate(filter) : filter);
        return node.kind === "some" ? found : negate(found);
      },
    };
  }
}

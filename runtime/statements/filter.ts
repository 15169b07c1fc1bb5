import type { Column } from "../catalog/column.js";
import type { Model, Relation } from "../catalog/model.js";
import type { Group } from "../definitions/layout.js";
import { kyselyBridge } from "../kysely/load.js";
import { isPlainObject, isRecord, type Row } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { alternatives } from "./alternatives.js";
import { refusePrismaCount, unknownInFilter } from "./arguments.js";
import { among, columnOperator, equals } from "./column-conditions.js";
import { allOf, ALWAYS, isAbsent, negate, type Condition, type Term } from "./condition.js";
import { jsonColumnSubject } from "./json/typed-filter.js";
import {
  isQuantifier,
  isSkip,
  operatorNode,
  type OperatorNode,
  type QuantifierNode,
} from "./operators.js";
import type { Bindings } from "./plan.js";
import { hasRelated, relatesTo } from "./relation-conditions.js";
import { MAX_RELATION_DEPTH } from "./route.js";
import { unlessSkipped, type Reader, type Reading, type Subject } from "./subject.js";
import { NO_TOTALS, type Totals } from "./totals.js";

const MAX_FILTER_DEPTH = 100;

/** A filter on whole rows that the runtime makes for itself, where no operator would do. */
export class OwnFilter {
  readonly condition: (bindings: Bindings) => Condition;

  constructor(condition: (bindings: Bindings) => Condition) {
    this.condition = condition;
  }
}

/** Reads the arguments of `where` into conditions, and their values into `bindings`. */
export class FilterReader implements Reader {
  /** Whether it has met `skip`. */
  hasSkipped = false;
  readonly bindings: Bindings;
  #depth = 0;
  #relationDepth = 0;

  constructor(bindings: Bindings) {
    this.bindings = bindings;
  }

  /** The filters of a total, which are on related rows. */
  related(model: Model, filters: readonly unknown[]): Condition {
    if (filters.length === 0) return ALWAYS;
    return allOf(filters.map((filter) => this.#row(model, filter) ?? ALWAYS));
  }

  where(model: Model, filter: unknown, totals: Totals = NO_TOTALS): Condition {
    const isExpression =
      typeof (filter as Row | null)?.toOperationNode === "function" &&
      "expressionType" in (filter as Row);
    if (typeof filter !== "function" && !isExpression)
      return this.#row(model, filter, totals) ?? ALWAYS;
    this.bindings.cacheable = false;
    const { sql, reads } = kyselyBridge().readExpression(model, filter);
    return {
      shape: "kysely",
      build(place) {
        for (const table of reads) place.reads.add(table);
        return sql;
      },
    };
  }

  read(subject: Subject, operand: unknown): Reading {
    const { model, path } = subject;
    if (operand === undefined) throw undefinedIn(subject);
    const node = operatorNode(operand);
    if (!node) return subject.value(operand);
    if (++this.#depth > MAX_FILTER_DEPTH) {
      throw model.invalid(path, `filter is nested more than ${MAX_FILTER_DEPTH} deep`);
    }
    const condition = this.#operator(subject, node);
    this.#depth--;
    return condition;
  }

  quantified(
    { model, path }: Pick<Subject, "model" | "path">,
    items: Subject,
    { kind, operand }: QuantifierNode,
    any: (condition: Condition) => Condition,
  ): Reading {
    if (++this.#relationDepth > MAX_RELATION_DEPTH) {
      const lists = items.path.length > 0 ? "lists" : "relations";
      throw model.invalid(path, `is more than ${MAX_RELATION_DEPTH} ${lists} deep in a filter`);
    }
    const filter = this.read(items, operand);
    this.#relationDepth--;
    if (!filter) return undefined;
    const found = any(kind === "every" ? negate(filter) : filter);
    return kind === "some" ? found : negate(found);
  }

  #operator(subject: Subject, node: OperatorNode): Reading {
    const { model, path } = subject;
    switch (node.kind) {
      case "and":
        return unlessSkipped(
          node.operands.map((each) => this.read(subject, each)),
          allOf,
        );
      case "or":
        return this.#anyOf(subject, node.operands);
      case "not": {
        const condition = this.read(subject, node.operand);
        return condition && negate(condition);
      }
      case "oneOf":
        if (node.operands === undefined) throw undefinedIn(subject);
        if (!Array.isArray(node.operands) || node.operands.includes(undefined)) {
          throw model.invalid(path, "needs an array with no undefined in it for oneOf()");
        }
        return subject.oneOf?.(node.operands) ?? this.#anyOf(subject, node.operands);
      default:
        if (node.kind === "skip" || isSkip(node.operand)) {
          this.hasSkipped = true;
          return undefined;
        }
        if (!subject.operator) {
          throw model.invalid(path, "needs a field for this operator, as in { score: gt(0) }");
        }
        if (node.operand === undefined) throw undefinedIn(subject);
        return subject.operator(node);
    }
  }

  #anyOf(subject: Subject, operands: readonly unknown[]): Reading {
    return unlessSkipped(
      operands.map((each) => this.read(subject, each)),
      (conditions) => alternatives(subject.model, conditions, this.bindings),
    );
  }

  #row(model: Model, filter: unknown, totals = NO_TOTALS): Reading {
    return this.read(this.#groupSubject(model, model.layout, totals), filter);
  }

  #groupSubject(model: Model, group: Group<Column>, totals = NO_TOTALS): Subject {
    return {
      model,
      path: group.path,
      value: (filter) => {
        if (filter instanceof OwnFilter) return filter.condition(this.bindings);
        if (filter === null && group.optional) return isAbsent(group);
        if (!isRecord(filter)) {
          throw model.invalid(group.path, `filter must be an object, not ${kindOf(filter)}`);
        }
        const names = Object.keys(filter);
        // Such as a query, or a Kysely expression inside an operator. It would match every row.
        if (names.length === 0 && !isPlainObject(filter)) {
          throw model.invalid(group.path, "filter must be a plain object of fields");
        }
        return unlessSkipped(
          names.map((name) => this.read(this.#field(model, group, name, totals), filter[name])),
          allOf,
        );
      },
    };
  }

  #field(model: Model, group: Group<Column>, name: string, totals: Totals): Subject {
    const field = group.fields.get(name);
    if (field?.kind === "group") return this.#groupSubject(model, field);
    if (field) return this.#columnSubject(model, field);
    const relation = group === model.layout ? model.relation(name) : undefined;
    const total = totals.get(name);
    if (total) return this.#totalSubject(model, total, relation);
    if (relation) return this.#relationSubject(model, relation);
    if (group === model.layout) refusePrismaCount(model, name);
    const problem = field === null ? "is not stored" : unknownInFilter(name);
    throw model.invalid([...group.path, name], problem);
  }

  /** A total may be named after a list of related rows, which still takes its own operators. */
  #totalSubject(model: Model, total: Term, namesake: Relation | undefined): Subject {
    const subject = this.#columnSubject(model, total);
    if (!namesake) return subject;
    const rows = this.#relationSubject(model, namesake);
    return {
      ...subject,
      operator: (node) => (isQuantifier(node) ? rows : subject).operator!(node),
    };
  }

  #columnSubject(model: Model, column: Column): Subject {
    if (column.definition.encrypted !== undefined) {
      throw model.invalid(column.path, "is encrypted, so the database cannot filter by it");
    }
    if (column.definition.type === "json") return jsonColumnSubject(model, column, this);
    const { bindings } = this;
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
      value: (row) => relatesTo(model, relation, [row], this.bindings),
      oneOf: (rows) => relatesTo(model, relation, rows, this.bindings),
      operator: (node) => {
        if (!isQuantifier(node)) {
          throw model.invalid(path, "is a relation: use some(), every() or none()");
        }
        const { target } = relation;
        const rows = this.#groupSubject(target, target.layout);
        return this.quantified({ model, path }, rows, node, (filter) =>
          hasRelated(relation, filter),
        );
      },
    };
  }
}

/** Passing over it would widen the filter, and a delete with it. */
function undefinedIn({ model, path }: Subject): Error {
  return model.invalid(
    path,
    "is undefined in a filter. To leave a condition out, write `value ?? skip`, with skip from dsmc/runtime",
  );
}

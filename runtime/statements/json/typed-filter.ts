// Filters inside a `json<T>`, which match what a reader of the document would see.
import type { Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import { isPlainObject, type Row } from "../../util/objects.js";
import { kindOf } from "../../values/invalid-value.js";
import type { JsonType, ValueType } from "../../values/value-type.js";
import { among, columnOperator, equals } from "../column-conditions.js";
import { allOf, anyOf, isNull, type Condition } from "../condition.js";
import { operatorName, type OperatorNode } from "../operators.js";
import { unlessSkipped, type Reader, type Reading, type Subject } from "../subject.js";
import { isPlainJson, itemTypeOf, membersNamed } from "./documents.js";
import { listOperator, plainFieldSubject, refusePrismaPath } from "./plain-filter.js";
import { Site } from "./site.js";
import { typedTerm } from "./terms.js";

export function jsonColumnSubject(model: Model, column: Column, reader: Reader): Subject {
  // Made only when needed: a test for null is one that every database can do.
  const inside = (): Subject => subjectAt(Site.of(model, column), column.definition, reader);
  return {
    model,
    path: column.path,
    value: (value) => (value === null ? isNull(column) : inside().value(value)),
    operator: (node) => inside().operator!(node),
  };
}

function subjectAt(site: Site, type: ValueType, reader: Reader): Subject {
  if (isPlainJson(type)) return plainFieldSubject(site, reader);
  const item = itemTypeOf(type);
  if (item) return listSubject(site, item, reader);
  return type.type === "json"
    ? documentSubject(site, type, reader)
    : valueSubject(site, type, reader);
}

function valueSubject(site: Site, type: ValueType, { bindings }: Reader): Subject {
  const { model, path } = site;
  const term = typedTerm(site, type);
  return {
    model,
    path,
    value: (value) => equals(model, term, value, bindings),
    oneOf: (values) => among(model, term, values, bindings),
    operator(node) {
      if (node.kind === "text" && type.type !== "string") throw unsuited(site, "is not text", node);
      return columnOperator(model, term, node, bindings);
    },
  };
}

function documentSubject(site: Site, type: JsonType, reader: Reader): Subject {
  const { model, path } = site;

  function member(name: string, filter: Row): Reading {
    const members = membersNamed(site, type, name, reader.bindings, filter.kind);
    if (members.length === 0) {
      refusePrismaPath(site, filter, `{ ${path.at(-1)}: { size: gt(2) } }`);
      throw model.invalid([...path, name], "is not a known field");
    }
    const readings = members.map(({ site: inner, type: held, when }) => {
      const condition = reader.read(subjectAt(inner, held, reader), filter[name]);
      return condition && allOf([when, condition]);
    });
    return unlessSkipped(readings, anyOf);
  }

  return {
    model,
    path,
    value(filter) {
      if (filter === null) return site.hasNoValue();
      if (!isPlainObject(filter)) {
        throw model.invalid(path, `filter must be an object, not ${kindOf(filter)}`);
      }
      return unlessSkipped(
        Object.keys(filter).map((name) => member(name, filter as Row)),
        allOf,
      );
    },
    operator(node) {
      throw unsuited(site, "is a document, which takes a filter of its members", node);
    },
  };
}

function listSubject(site: Site, item: ValueType, reader: Reader): Subject {
  const { model, path } = site;
  const items = subjectAt(site.item(), item, reader);

  function assertOfValues(): void {
    if (item.type !== "json") return;
    throw model.invalid(path, "is a list of documents: use some(), every() or none()");
  }

  function holdsAny(values: readonly unknown[]): Condition {
    assertOfValues();
    if (values.includes(null)) throw model.invalid(path, "cannot have null as an item");
    return site.hasItem(items.oneOf!(values));
  }

  return {
    model,
    path,
    value(list) {
      if (list === null) return site.hasNoValue();
      assertOfValues();
      if (!Array.isArray(list)) throw model.invalid(path, `must be an array, not ${kindOf(list)}`);
      const parts = Array.from(list, (value, at) =>
        equals(model, typedTerm(site.step(at), item), value, reader.bindings),
      );
      return site.consistsOf("array", parts);
    },
    operator(node) {
      return listOperator(site, items, holdsAny, node, reader);
    },
  };
}

function unsuited({ model, path }: Site, reason: string, node: OperatorNode): Error {
  return model.invalid(path, `${reason}, so ${operatorName(node)} does not suit it`);
}

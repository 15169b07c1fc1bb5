// Filters on JSON that has no type. A value matches only values of its own kind.
import { checkedAs } from "../../catalog/column.js";
import type { JsonStep } from "../../contracts/json.js";
import { isPlainObject, type Row } from "../../util/objects.js";
import { checkJson } from "../../values/check-json.js";
import { checkString } from "../../values/check-scalars.js";
import { InvalidValue, kindOf, refuse } from "../../values/invalid-value.js";
import { among, columnOperator, equals } from "../column-conditions.js";
import { allOf, anyOf, type Condition } from "../condition.js";
import { isQuantifier, operatorName, operatorNode, type OperatorNode } from "../operators.js";
import type { Bindings } from "../plan.js";
import type { Reader, Reading, Subject } from "../subject.js";
import type { Site } from "./site.js";
import { isScalarKind, plainTerm } from "./terms.js";

/** The largest index that every database takes. */
const LAST_INDEX = 2 ** 31 - 1;

const PRISMA_WORDS = /^(path|equals|(string|array)_(contains|starts_with|ends_with))$/;

/** The field itself. Here null means that there is no value, as for any field. */
export function plainFieldSubject(site: Site, reader: Reader): Subject {
  const { model, path } = site;
  const inside = plainSubject(site, reader);
  const example = `{ ${path.at(-1)}: at("a.b", 1) }`;
  const refusal = (): Error =>
    model.invalid(
      path,
      `is JSON, which a filter can compare only with null. To look inside, write ${example}, or at([], value) for the whole`,
    );
  return {
    model,
    path,
    value(value) {
      if (value === null) return site.hasNoValue();
      refusePrismaPath(site, value, example);
      throw refusal();
    },
    operator(node) {
      if (node.kind === "compare" || node.kind === "text") throw refusal();
      return inside.operator!(node);
    },
  };
}

export function refusePrismaPath({ model, path }: Site, filter: unknown, ours: string): void {
  if (!isPlainObject(filter) || !Object.keys(filter).some((key) => PRISMA_WORDS.test(key))) return;
  throw model.invalid(path, `cannot be filtered by { path, equals } and the like. Write ${ours}`);
}

function plainSubject(site: Site, reader: Reader): Subject {
  const { model, path } = site;
  const { bindings } = reader;
  return {
    model,
    path,
    value: (value) => isAmong(site, [value], bindings),
    oneOf: (values) => isAmong(site, values, bindings),
    operator(node) {
      if (node.kind === "missing") return site.isMissing();
      if (node.kind === "at") {
        const steps = checkedAs(model.name, site, checkSteps, node.path);
        const inner = steps.reduce((outer, step) => outer.step(step), site);
        return reader.read(plainSubject(inner, reader), node.operand);
      }
      if (node.kind === "text" || node.kind === "compare") {
        const kind = node.kind === "text" ? "string" : typeof node.operand;
        if (kind === "string" || kind === "number") {
          return columnOperator(model, plainTerm(site, kind), node, bindings);
        }
        throw model.invalid(path, `is compared with a number or text, not ${kindOf(node.operand)}`);
      }
      const item = site.item();
      const holdsAny = (values: readonly unknown[]): Condition =>
        site.hasItem(isAmong(item, values, bindings));
      return listOperator(site, plainSubject(item, reader), holdsAny, node, reader);
    },
  };
}

/** For a list of either kind of JSON. `items` is the subject at `site.item()`. */
export function listOperator(
  site: Site,
  items: Subject,
  holdsAny: (values: readonly unknown[]) => Condition,
  node: OperatorNode,
  reader: Reader,
): Reading {
  const { model, path } = site;
  if (isQuantifier(node)) {
    return reader.quantified(site, items, node, (condition) => site.hasItem(condition));
  }
  if (node.kind !== "hasSome" && node.kind !== "hasEvery") {
    throw model.invalid(path, `is a list, so ${operatorName(node)} does not suit it`);
  }
  if (!Array.isArray(node.operand)) {
    throw model.invalid(path, `needs an array of items, not ${kindOf(node.operand)}`);
  }
  const wanted: unknown[] = Array.from(node.operand);
  if (node.kind === "hasSome") return holdsAny(wanted);
  return allOf([site.is("array"), ...wanted.map((value) => holdsAny([value]))]);
}

function checkSteps(path: unknown): JsonStep[] {
  if (typeof path === "string") return checkString(path).split(".");
  const isIndex = (step: unknown): step is number =>
    Number.isInteger(step) && (step as number) >= 0 && (step as number) <= LAST_INDEX;
  const wrong = (): never => refuse('needs a path for at(), such as "a.b" or ["a", 0, "b"]');
  if (!Array.isArray(path)) return wrong();
  return Array.from(path, (step: unknown) =>
    isIndex(step) ? step : typeof step === "string" ? checkString(step) : wrong(),
  );
}

/** The texts are one list and the numbers another, however many there are. */
function isAmong(site: Site, values: readonly unknown[], bindings: Bindings): Condition {
  for (const value of values) checkedAs(site.model.name, site, checkWhole, value);
  if (values.length === 1) return isExactly(site, values[0], bindings);
  const lists = (["string", "number"] as const).map((kind) => {
    const ofKind = values.filter((value) => typeof value === kind);
    return among(site.model, plainTerm(site, kind), ofKind, bindings);
  });
  const others = values.filter((value) => typeof value !== "string" && typeof value !== "number");
  return anyOf([...lists, ...others.map((value) => isExactly(site, value, bindings))]);
}

/** An operator passes, for `isExactly` to say where it belongs. */
function checkWhole(value: unknown): unknown {
  try {
    return checkJson(value);
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    const part = error.path.reduce((outer, step) => (outer as Row)[step], value);
    if (operatorNode(part)) return value;
    throw error;
  }
}

/** Member by member, as no two databases compare whole documents alike. */
function isExactly(site: Site, value: unknown, bindings: Bindings): Condition {
  const kind = typeof value;
  if (isScalarKind(kind)) return equals(site.model, plainTerm(site, kind), value, bindings);
  if (value === null) return site.is("null");
  if (value === undefined || operatorNode(value)) {
    const problem = `is ${value ? "an operator" : "undefined"} inside a value that is compared whole`;
    throw site.model.invalid(site.path, `${problem}. Give it an at() of its own`);
  }
  const parts = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return site.consistsOf(
    Array.isArray(value) ? "array" : "object",
    parts.map(([step, part]) => isExactly(site.step(step), part, bindings)),
  );
}

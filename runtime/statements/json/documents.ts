// What the type of a `json<T>` says about the places in it.
import { getOwn } from "../../util/objects.js";
import type { JsonType, Shape, ValueDefinition, ValueType } from "../../values/value-type.js";
import { equals } from "../column-conditions.js";
import { ALWAYS, type Condition } from "../condition.js";
import type { Bindings } from "../plan.js";
import type { Site } from "./site.js";
import { typedTerm } from "./terms.js";

/** A member where its document meets `when`. */
export interface Member {
  readonly site: Site;
  readonly type: ValueType;
  readonly when: Condition;
}

/** JSON that the schema says no more about. A custom scalar's members are not those that are stored. */
export function isPlainJson(type: ValueType): boolean {
  return type.type === "json" && (!type.shape || type.scalar !== undefined);
}

/** Nothing for a type that is no list. */
export function itemTypeOf(type: ValueType): ValueType | undefined {
  const { list, ...element } = type;
  if (list) return element;
  if (element.type !== "json") return undefined;
  const { many, ...document } = element;
  return many && document;
}

/**
 * Empty where the type has no such member. In a union there is one for each variant that has it,
 * or only for that of `kind`.
 */
export function membersNamed(
  site: Site,
  type: JsonType,
  name: string,
  bindings: Bindings,
  kind?: unknown,
): Member[] {
  const shape = type.shape!();
  const own = memberOf(shape, name);
  if (own) return [{ site: site.member(name, own, bindings), type: own, when: ALWAYS }];
  const tag = memberOf(shape, "kind");
  const variants = Object.entries(tag?.variants?.() ?? {});
  const named = variants.filter(([variant]) => variant === kind);
  return (named.length > 0 ? named : variants).flatMap(([variant, fields]) => {
    const member = memberOf(fields, name);
    if (!member) return [];
    const when = equals(site.model, typedTerm(site.step("kind"), tag!), variant, bindings);
    return { site: site.member(name, member, bindings), type: member, when };
  });
}

function memberOf(shape: Shape, name: string): ValueDefinition | undefined {
  const member = getOwn(shape, name) as Shape[string] | undefined;
  return member && "ignored" in member ? undefined : member;
}

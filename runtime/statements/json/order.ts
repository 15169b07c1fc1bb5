import { checkedAs } from "../../catalog/column.js";
import { checkString } from "../../values/check-scalars.js";
import type { ValueType } from "../../values/value-type.js";
import type { Term } from "../condition.js";
import type { Bindings } from "../plan.js";
import { cuts } from "../route.js";
import { isPlainJson, itemTypeOf, membersNamed } from "./documents.js";
import type { Site } from "./site.js";
import { byType, onlyWhere, plainTerms, typedTerm } from "./terms.js";

/** The value that `path` names inside `site`: one term, or one for each type that it may have. */
export function termsInside(
  site: Site,
  type: ValueType,
  path: string | undefined,
  bindings: Bindings,
): Term[] {
  const { model } = site;
  if (itemTypeOf(type)) throw model.invalid(site.path, "has no order: it is a list");
  if (isPlainJson(type)) {
    const names =
      path === undefined ? [] : checkedAs(model.name, site, checkString, path).split(".");
    return plainTerms(names.reduce((outer, name) => outer.step(name), site));
  }
  if (path === undefined) {
    if (type.type !== "json") return [typedTerm(site, type)];
    throw model.invalid(site.path, "has no order: name one of its members");
  }
  for (const [name, rest] of cuts(path)) {
    const members = type.type === "json" ? membersNamed(site, type, name, bindings) : [];
    if (members.length === 0) continue;
    const terms = members.flatMap(({ site: inner, type: held, when }) =>
      termsInside(inner, held, rest, bindings).map((term) => onlyWhere(term, when)),
    );
    return byType(terms);
  }
  throw model.invalid([...site.path, path], "is not a known field");
}

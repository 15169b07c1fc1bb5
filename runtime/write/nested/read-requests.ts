// Which operators a relation was given, and whether they suit it.
import type { Relation } from "../../catalog/model.js";
import { isRecord } from "../../util/objects.js";
import { kindOf } from "../../values/invalid-value.js";
import { isRequest, WRITE, type Request, type WriteKind } from "../../values/relation-request.js";
import type { Path } from "./path.js";
import { optionalColumns } from "./tree.js";

/** Whether the row that has the relation is new, is stored, or may be either. */
export type Occasion = "insert" | "update" | "upsert";

const OUR_SPELLINGS = new Map([
  ["connect", "link(...)"],
  ["create", "create(...)"],
  ["createMany", "create([...])"],
  ["connectOrCreate", "linkOrCreate(...)"],
  ["set", "setLinks([...])"],
  ["disconnect", "unlink(...)"],
  ["update", "updateLinked(...)"],
  ["updateMany", "updateLinked(filter, patch)"],
  ["delete", "deleteLinked(...)"],
  ["deleteMany", "deleteLinked(filter)"],
  ["upsert", "linkOrCreate(...), or the related model's own upsert()"],
]);

/** The options of each operator that adds links. */
const OPTIONS: Partial<Record<WriteKind, readonly string[]>> = {
  create: ["through"],
  link: ["through"],
  setLinks: ["through"],
  linkOrCreate: ["through", "on"],
};

export function readRequests(
  relation: Relation,
  value: unknown,
  path: Path,
  occasion: Occasion,
): (readonly [Request, Path])[] {
  const isList = relation.kind === "many" && Array.isArray(value);
  return (isList ? Array.from(value) : [value]).map((request, at) => {
    const place = isList ? path.at(at) : path;
    if (!isRequest(request)) throw place.invalid(adviceFor(request, relation));
    const problem = misuse(request, relation, occasion);
    if (problem) throw place.invalid(problem);
    return [request, place];
  });
}

function adviceFor(value: unknown, relation: Relation): string {
  const word = isRecord(value) && Object.keys(value).find((name) => OUR_SPELLINGS.has(name));
  if (word) {
    const advice = `write ${OUR_SPELLINGS.get(word)}, not { ${word}: ... }`;
    return `cannot be written with an object. Operators are functions: ${advice}`;
  }
  const last = relation.kind === "many" ? "setLinks()" : "unlink()";
  return `is a relation: give it create(), link(), linkOrCreate() or ${last}, not ${kindOf(value)}`;
}

function misuse(request: Request, relation: Relation, occasion: Occasion): string | undefined {
  const { [WRITE]: kind, operands } = request;
  const { target, through } = relation;
  const isMany = relation.kind === "many";
  const isReference = relation.kind === "reference";
  const namesRows = kind === "link" || kind === "linkOrCreate" || (isMany && kind === "unlink");
  if (namesRows && !isReference && !through && target.key.length === 0) {
    return `leads to ${target.name}, which has no key, so ${kind}() cannot tell its rows apart`;
  }
  const known = OPTIONS[kind];
  if (known) {
    if (!isMany && kind === "setLinks") return "leads to one row: use link(), not setLinks()";
    if (!isMany && Array.isArray(operands[0]))
      return `leads to one row, so ${kind}() takes no array`;
    if (kind === "setLinks" && !Array.isArray(operands[0])) return "needs an array for setLinks()";
    return misusedOptions(operands[1], through ? known : known.slice(1), kind);
  }
  if (occasion === "insert") return `belongs to a new row, so ${kind}() has nothing to work on`;
  const count = Number(isMany) + Number(kind === "updateLinked");
  if (operands.length !== count || operands.includes(undefined)) {
    const first = isMany ? [kind === "unlink" ? "rows" : "filter"] : [];
    const all = [...first, ...(kind === "updateLinked" ? ["patch"] : [])];
    return `leads to ${isMany ? "many rows" : "one row"}, so it takes ${kind}(${all.join(", ")})`;
  }
  const emptiesReference = kind === "unlink" ? !through : kind === "deleteLinked" && isReference;
  if (emptiesReference && optionalColumns(relation).length === 0) return cannotUnlink(relation);
  if (kind === "deleteLinked" && isReference && occasion === "upsert") {
    return "takes deleteLinked() only in update()";
  }
  return undefined;
}

function misusedOptions(
  options: unknown,
  known: readonly string[],
  kind: WriteKind,
): string | undefined {
  if (options === undefined) return undefined;
  if (!isRecord(options)) return `needs an object for the options of ${kind}()`;
  const odd = Object.keys(options).find(
    (name) => !known.includes(name) && options[name] !== undefined,
  );
  return odd && `has no option ${odd} in ${kind}(). Several rows go in one array`;
}

export function cannotUnlink({ kind, target, from, to }: Relation): string {
  const fields = (kind === "reference" ? from : to).map(({ name }) => name).join(", ");
  return kind === "reference"
    ? `cannot be unlinked, since ${fields} is required: link another ${target.name}`
    : `cannot lose a row, since ${target.name}.${fields} is required: use deleteLinked(), or link the row elsewhere`;
}

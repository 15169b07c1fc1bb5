// Calls in the manner of other libraries fail to type-check, but not every program is type-checked.

import type { Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { isRecord, type Row } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";

/** A filter that was passed over would make the call reach every row. */
export function assertNoArguments(model: Model, method: string, given: readonly unknown[]): void {
  if (given.every((each) => each === undefined)) return;
  throw new QueryError(`${method}() takes no argument. Put a filter in query().where().`, {
    model: model.name,
  });
}

const FOREIGN_OPTIONS = {
  where: "To change only a row that matches, call updateBy().",
  include: "Call returning((q) => q.include(...)) on the repository first.",
  select: "Call returning((q) => q.select(...)) on the repository first.",
  skipDuplicates: 'Write onConflict: "ignore".',
};

/** For the options of an insert or an upsert. */
export function refuseForeignOptions(model: Model, options: object): void {
  for (const name in options) {
    if (!Object.hasOwn(FOREIGN_OPTIONS, name) || (options as Row)[name] === undefined) continue;
    const advice = FOREIGN_OPTIONS[name as keyof typeof FOREIGN_OPTIONS];
    throw new QueryError(`An insert or an upsert has no option \`${name}\`. ${advice}`, {
      model: model.name,
    });
  }
}

/** For an object that stands where a field's value or an operator belongs. */
export function comparisonAdvice(given: object): string {
  const has = (word: string): boolean => Object.hasOwn(given, word);
  if (has("equals")) return "Give the value itself, or write equalsIgnoreCase(text)";
  const opening = "Operators are functions: write";
  if (has("mode")) return `${opening} contains(text, { ignoreCase: true }), with no mode`;
  if (has("in")) return `${opening} oneOf(list), not { in: list }`;
  if (has("notIn")) return `${opening} not(oneOf(list)), not { notIn: list }`;
  if (has("not")) return `${opening} ne(x), not { not: x }`;
  return `${opening} gt(1), not { gt: 1 }`;
}

/** What is wrong with a name in a filter that is no field or relation. */
export function unknownInFilter(name: string): string {
  const problem = "is not a known field";
  if (name === "where")
    return `${problem}. Give the fields themselves, with no \`where\` around them`;
  if (name !== "AND" && name !== "OR" && name !== "NOT") return problem;
  return `${problem}. Operators are functions: write ${name.toLowerCase()}(...), not { ${name}: ... }`;
}

export function assertFieldName(model: Model, name: unknown): void {
  if (typeof name === "string") return;
  refusePrismaFields(model, name);
  const examples = 'as in orderBy("score", "desc") or select("id", "name")';
  throw new QueryError(`A field is given by its name, ${examples}, not as ${kindOf(name)}.`, {
    model: model.name,
  });
}

/** `{ cook: { name: "asc" } }`, alone or in a list. */
function refusePrismaFields(model: Model, given: unknown): void {
  const path: string[] = [];
  let value: unknown = Array.isArray(given) ? given[0] : given;
  while (isRecord(value) && path.length < 10 && !(path.length > 0 && "sort" in value)) {
    const [entry] = Object.entries(value);
    if (!entry) return;
    path.push(entry[0]);
    value = entry[1];
  }
  refusePrismaCount(model, path.join("."));
  const direction = isRecord(value) ? value.sort : value;
  if (path.length === 0 || (direction !== "asc" && direction !== "desc")) return;
  const ours = `orderBy(${JSON.stringify(path.join("."))}, "${direction}")`;
  throw new QueryError(
    `A field is given by its name, not as an object: write ${ours}, with one call for each field.`,
    { model: model.name },
  );
}

export function refusePrismaCount(model: Model, path: string): void {
  if (!path.includes("_count") || model.layout.fields.has(path) || model.relation(path)) return;
  const steps = path.split(".");
  if (!steps.includes("_count") || !(steps[0] === "_count" || steps.length === 2)) return;
  if (steps[0] !== "_count" && model.relation(steps[0]!)?.kind !== "many") return;
  const lists = Object.entries(model.definition.relations ?? {}).flatMap(([name, { kind }]) =>
    kind === "many" ? name : [],
  );
  const relation = lists.find((name) => steps.includes(name)) ?? lists[0] ?? "relation";
  throw model.invalid(
    [path],
    `is not a known field. To count related rows, write with((of) => ({ n: of.count("${relation}") })), and then filter or order by "n"`,
  );
}

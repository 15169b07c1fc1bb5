// The totals of relations that `with` adds to each row. Each is a subquery of the one statement.
import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { isPlainObject } from "../util/objects.js";
import { checkLong } from "../values/check-scalars.js";
import { AVERAGE_PLACES } from "../values/decimal.js";
import { expected, kindOf } from "../values/invalid-value.js";
import { assertOrdered } from "./column-conditions.js";
import type { Condition, Place, Term } from "./condition.js";
import { readRoute, selectReached, type Route } from "./route.js";
import { converting, valuesOf, wideDecimal } from "./term.js";

const KINDS = ["count", "exists", "sum", "avg", "min", "max"] as const;
const NUMERIC = ["int", "long", "bigint", "float", "decimal"];

export interface RelatedTotalRequest {
  readonly kind: (typeof KINDS)[number];
  readonly path: string;
  readonly filters: readonly unknown[];
}

/** By name. */
export type Totals = ReadonlyMap<string, Term>;

export const NO_TOTALS: Totals = new Map();

/** What a callback of `with` is given. */
export const RELATED_TOTALS = Object.fromEntries(
  KINDS.map((kind) => [
    kind,
    (path: string, ...filters: unknown[]): RelatedTotalRequest => ({ kind, path, filters }),
  ]),
);

/** All of a total but its filter, which is the same in every call. */
interface Outline {
  readonly shape: string;
  readonly route: Route;
  readonly values: Column;
  readonly origin: NonNullable<Term["derived"]>["origin"];
  build(place: Place, filter: Condition): Sql;
}

/** `requests` are what the callbacks returned. A later total replaces an earlier one of its name. */
export function readTotals(
  model: Model,
  requests: readonly unknown[],
  readFilters: (target: Model, filters: readonly unknown[]) => Condition,
): Totals {
  const totals = new Map<string, Term>();
  for (const named of requests) {
    if (!isPlainObject(named)) throw misused(model, "with() takes a function that returns totals");
    for (const [name, request] of Object.entries(named as Record<string, RelatedTotalRequest>)) {
      const outline = outlineOf(model, name, request);
      const filter = readFilters(outline.route.target, request.filters);
      const derived = {
        shape: `${outline.shape}(${filter.shape})`,
        label: `${request.kind} ${request.path}`,
        origin: outline.origin,
        build: (place: Place) => outline.build(place, filter),
      };
      totals.set(name, { ...outline.values, derived });
    }
  }
  return totals;
}

function misused(model: Model, problem: string): QueryError {
  const example = 'with((of) => ({ n: of.count("relation"), sum: of.sum("relation.field") }))';
  return new QueryError(`${problem}, as in ${example}.`, { model: model.name });
}

function outlineOf(model: Model, name: string, request: RelatedTotalRequest | undefined): Outline {
  if (!request || !KINDS.includes(request.kind) || !Array.isArray(request.filters)) {
    throw misused(model, `${name} is not a total. Make it with the function's argument`);
  }
  const { kind, path } = request;
  if (typeof path !== "string") {
    throw misused(model, `${kind}() takes a path that starts with a relation, not ${kindOf(path)}`);
  }
  const shape = `total${name.length},${path.length},${name}${path}${kind}`;
  return cached(model, shape, () => newOutline(model, name, kind, path, shape));
}

function newOutline(
  model: Model,
  name: string,
  kind: RelatedTotalRequest["kind"],
  path: string,
  shape: string,
): Outline {
  const namesake = model.relation(name);
  const isTaken = model.layout.fields.has(name) || model.columns.some((each) => each.name === name);
  if (isTaken || (namesake && namesake.kind !== "many")) {
    throw model.invalid([name], "is a field, so a total needs another name");
  }
  const route = readRoute(model, path);
  const column = totalledColumn(model, kind, path, route);
  const { dialect } = model;
  const over =
    (output: (place: Place) => Sql): Outline["build"] =>
    (place, filter) =>
      sql`(${selectReached(place, route.relations, output, filter)})`;
  const outline = (values: Column, build: Outline["build"]): Outline => ({
    shape,
    route,
    values,
    origin: undefined,
    build,
  });

  if (kind === "exists") {
    const rows = over(() => sql`1`);
    const values = valuesOf(model, [name], { type: "bool" }, false);
    return outline(values, (place, filter) => sql`(exists ${rows(place, filter)})`);
  }
  if (kind === "count" || !column) {
    const count = over((place) => sql`count(${column ? place.column(column) : sql`*`})`);
    return outline(valuesOf(model, [name], { type: "long" }, false), count);
  }
  const { definition } = column;
  if (kind === "sum") {
    const sum = over((place) => dialect.sum(place.column(column), definition));
    return outline(sumValues(model, name, column), sum);
  }
  if (kind === "avg") {
    const type =
      definition.type === "decimal"
        ? wideDecimal(definition.scale + AVERAGE_PLACES)
        : ({ type: "float" } as const);
    const average = over((place) => dialect.average(place.column(column), definition));
    return outline(valuesOf(model, [name], type), average);
  }
  const extreme = over((place) => dialect.extreme(kind, place.column(column), definition));
  const build: Outline["build"] = (place, filter) =>
    dialect.collated?.(extreme(place, filter), definition) ?? extreme(place, filter);
  const origin = { model: route.target, column };
  return { ...outline(valuesOf(model, [name], definition), build), origin };
}

function totalledColumn(
  model: Model,
  kind: RelatedTotalRequest["kind"],
  path: string,
  { relations, target, rest }: Route,
): Column | undefined {
  if (relations.length === 0) throw model.invalid([path], "does not start with a known relation");
  if (rest === undefined) {
    if (kind === "count" || kind === "exists") return undefined;
    throw model.invalid([path], `is a relation, so ${kind}() needs a field, as in "${path}.field"`);
  }
  if (kind === "exists") throw model.invalid([path], "is not a known relation");
  const found = target.columns.find(({ name }) => name === rest);
  if (!found) throw model.invalid([path], `is not a single column of ${target.name}`);
  assertTotalled(model, kind, { ...found, path: [path] });
  return found;
}

export function assertTotalled(model: Model, kind: string, column: Column): void {
  if (kind !== "count") assertOrdered(model, column);
  if ((kind === "sum" || kind === "avg") && !NUMERIC.includes(column.definition.type)) {
    throw model.invalid(column.path, `is not a number, so it has no ${kind}`);
  }
}

function sumValues(model: Model, name: string, { definition, decode }: Column): Column {
  const as = (type: Parameters<typeof valuesOf>[2]): Column => valuesOf(model, [name], type);
  if (definition.scalar) {
    throw model.invalid([name], "cannot be the sum of a custom scalar, which need not be a number");
  }
  if (definition.type === "decimal") return as(wideDecimal(definition.scale));
  if (definition.type === "float") return as({ type: "float" });
  if (definition.type === "int") return as({ type: "long" });
  const check = definition.type === "long" ? checkLong : checkAnyBigint;
  return {
    ...converting(model, as(wideDecimal(0)), (value) => String(check(value))),
    decode: (raw) => (raw === null ? null : decode(raw)),
  };
}

function checkAnyBigint(value: unknown): bigint {
  return typeof value === "bigint" ? value : expected("a bigint", value);
}

// What `orderBy` and `distinct` can name: a field, a total, a field of a related row, or a place in JSON.
import { cached, type Model } from "../catalog/model.js";
import { sql } from "../sql-text/fragment.js";
import { assertFieldName, refusePrismaCount } from "./arguments.js";
import { assertOrdered } from "./column-conditions.js";
import { idOf, type Term } from "./condition.js";
import { termsInside } from "./json/order.js";
import { Site } from "./json/site.js";
import type { Bindings } from "./plan.js";
import { readRoute, selectReached, type Route } from "./route.js";
import type { Totals } from "./totals.js";

export interface PathScope {
  readonly model: Model;
  readonly totals: Totals;
  readonly bindings: Bindings;
}

/** One term, or one for each type that the value may have. */
export function termsAt({ model, totals, bindings }: PathScope, path: string): readonly Term[] {
  assertFieldName(model, path);
  const total = totals.size > 0 && totals.get(path);
  if (total) return [total];
  refusePrismaCount(model, path);
  if (!path.includes(".")) return [ordered(model, model.field(path))];

  const route = cached(model, `route ${path}`, () => readRoute(model, path));
  const { relations, target, rest } = route;
  const list = relations.find(({ kind }) => kind === "many");
  if (list) {
    const total = `with((of) => ({ n: of.count("${list.name}") })).orderBy("n")`;
    throw model.invalid([path], `leads to many rows. Order by a total of them, as in ${total}`);
  }
  const column = target.columns.find(({ name }) => name === rest);
  if (relations.length === 0 && column) return [ordered(model, column)];
  const terms = column ? [column] : documentTerms(target, rest, bindings);
  if (!terms) throw model.invalid([path], "is not a known field");
  return terms.map((term) =>
    ordered(model, relations.length === 0 ? term : ofRelatedRow(model, path, route, term)),
  );
}

function documentTerms(model: Model, path = "", bindings: Bindings): Term[] | undefined {
  const column = model.documents.find(({ name }) => path.startsWith(`${name}.`));
  if (!column) return undefined;
  if (column.definition.encrypted !== undefined) assertOrdered(model, column);
  const inside = path.slice(column.name.length + 1);
  return termsInside(Site.of(model, column), column.definition, inside, bindings);
}

function ordered(model: Model, term: Term): Term {
  assertOrdered(model, term);
  return term;
}

/** Null where there is no live row. */
function ofRelatedRow(model: Model, path: string, { relations, target }: Route, term: Term): Term {
  const { decode } = term;
  return {
    ...term,
    path: [path],
    name: path,
    nullable: true,
    decode: (raw) => (raw === null ? null : decode(raw)),
    lookalikes: undefined,
    derived: {
      shape: `${JSON.stringify(path)}(${idOf(term)})`,
      label: term.derived?.label ?? "",
      origin: term.derived ? undefined : { model: target, column: term },
      build(place) {
        const value = sql`(${selectReached(place, relations, (inner) => inner.column(term))})`;
        return model.dialect.collated?.(value, term.definition) ?? value;
      },
    },
  };
}

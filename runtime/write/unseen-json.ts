// A document that comes back as a copy, or through a request, has lost track of its origin. So an
// update of one row reads what it is about to replace, and keeps what no reader could have seen.
import { checkedAs, type Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { EncryptionError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { bind, compilePlan, names, shapeOf } from "../statements/plan.js";
import { InvalidValue } from "../values/invalid-value.js";
import { mayHideSomething } from "../values/json-form.js";
import { noteOrigin, originOf } from "../values/json-origin.js";
import type { NewRow } from "./new-row.js";
import { keyOf, rivalsTarget } from "./rivals.js";
import { selectOf, type Target } from "./target.js";

/** `values` are parameters by column index, and are replaced in place. Usually there is no promise. */
export function keepUnseenJson(
  scope: Scope,
  model: Model,
  target: Target,
  values: unknown[],
): Promise<void> | undefined {
  const columns = columnsAtRisk(model, values);
  return columns.length === 0 ? undefined : merge(scope, model, target, columns, values);
}

export function mayLoseJson(model: Model, { conflict, values }: NewRow): boolean {
  return conflict?.merges === true && columnsAtRisk(model, values).length > 0;
}

/** For upserts. One statement says whether any stored row has more than is seen of it. */
export async function keepUnseenJsonOfRows(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
): Promise<void> {
  for (const unique of new Set(rows.map(({ conflict }) => conflict!.target!))) {
    const columns = model.columnsOf(unique.columns);
    const meant = rows.filter((row) => row.conflict!.target === unique && keyOf(row, columns));
    const targetOf = (some: readonly NewRow[]): Target => rivalsTarget(model, unique, some);
    if (meant.length > 1) {
      const origins = await readOrigins(scope, model, targetOf(meant), model.documents, "all");
      if (origins.flat().every((origin) => origin === undefined)) continue;
    }
    for (const row of meant)
      await keepUnseenJson(scope, model, targetOf([row]), row.values as unknown[]);
  }
}

function columnsAtRisk({ documents }: Model, values: readonly unknown[]): readonly Column[] {
  if (documents.length === 0) return documents;
  return documents.filter(({ definition, index }) => {
    const text = values[index];
    return (
      definition.type === "json" && typeof text === "string" && mayHideSomething(definition, text)
    );
  });
}

async function merge(
  scope: Scope,
  model: Model,
  target: Target,
  columns: readonly Column[],
  values: unknown[],
): Promise<void> {
  const [origins, others] = await readOrigins(scope, model, target, columns, "two");
  // One value for several rows is not something that was read from each of them.
  if (!origins || others) return;
  columns.forEach((column, at) => {
    const withOrigin = (parameter: unknown): unknown => {
      const given = column.check(column.decode(parameter));
      if (typeof given === "object" && !originOf(given)) noteOrigin(given, origins[at]!);
      return column.encode(given);
    };
    if (origins[at] === undefined) return;
    values[column.index] = checkedAs(model.name, column, withOrigin, values[column.index]);
  });
}

/** For each row and column, the stored text if reading it leaves something out. */
async function readOrigins(
  scope: Scope,
  model: Model,
  target: Target,
  columns: readonly Column[],
  count: "two" | "all",
): Promise<(string | undefined)[][]> {
  const plan = cached(model, target.shape(`unseen${count}${shapeOf(columns)}`), () => {
    const place = Place.of(model);
    const outputs = sql.join(columns.map((column) => place.column(column)));
    const chosen = selectOf(model, target, place, outputs);
    const rows = target.choose
      ? sql`select ${names(columns)} from (${chosen}) as dsm_chosen`
      : chosen;
    return compilePlan(model.dialect, count === "two" ? sql`${rows} limit 2` : rows, {
      reads: place.reads,
    });
  });
  const raws = await scope.onPrimary().rows(plan, bind(plan, target.bindings.values));
  return raws.map((raw) => columns.map((column, at) => storedOrigin(column, raw[at])));
}

function storedOrigin({ decode }: Column, raw: unknown): string | undefined {
  try {
    return originOf(decode(raw));
  } catch (error) {
    // A document that cannot be read is being repaired.
    if (error instanceof InvalidValue || error instanceof EncryptionError) return undefined;
    throw error;
  }
}

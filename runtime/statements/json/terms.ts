// Single values inside JSON, as terms that are compared and ordered as columns are.
import { cached } from "../../catalog/model.js";
import type { JsonNode } from "../../contracts/json.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { identity } from "../../util/objects.js";
import { operandCheck } from "../../values/check-value.js";
import { jsonForm } from "../../values/json-form.js";
import { memberPairs, type ValueType } from "../../values/value-type.js";
import { ALWAYS, idOf, type Condition, type Place, type Term } from "../condition.js";
import { converting, valuesOf, wideDecimal } from "../term.js";
import type { Site } from "./site.js";

/** How the database compares the values of one type. */
interface Compared {
  readonly type: ValueType;
  /** From a checked value to one of `type`. */
  convert(this: void, checked: never): unknown;
  read(node: JsonNode): Sql;
}

const PLAIN_TYPES = {
  number: { type: "float" },
  string: { type: "string" },
  boolean: { type: "bool" },
} as const;

export type ScalarKind = keyof typeof PLAIN_TYPES;

export function isScalarKind(kind: string): kind is ScalarKind {
  return Object.hasOwn(PLAIN_TYPES, kind);
}

/** A member of a typed document, or an item of its list. */
export function typedTerm(site: Site, type: ValueType): Term {
  const { model, path, column } = site;
  const compared = comparedAs(site, type);
  const spelt = JSON.stringify(compared.type);
  const values = cached(model, `values ${JSON.stringify(path)}${spelt}`, () =>
    valuesOf(model, path, { ...compared.type, ...(column.definition.secret && { secret: true }) }),
  );
  const check = operandCheck(type);
  return {
    ...converting(model, values, (value) => compared.convert(check(value) as never)),
    // A custom scalar may be a plain object, which a filter would otherwise refuse.
    definition: type.scalar ? { ...values.definition, scalar: type.scalar } : values.definition,
    derived: {
      shape: `${site.shape}${spelt}${type.type === "enum" ? JSON.stringify(type.members) : ""}`,
      label: type.type,
      build: (place) => compared.read(site.node(place)),
    },
  };
}

/** A value of plain JSON, which is null where it is of another kind. */
export function plainTerm(site: Site, kind: ScalarKind): Term {
  return onlyWhere(typedTerm(site, PLAIN_TYPES[kind]), site.is(kind));
}

/** Plain JSON is ordered by each of these in turn, which keeps the values of one kind together. */
export function plainTerms(site: Site): Term[] {
  return Object.keys(PLAIN_TYPES).map((kind) => plainTerm(site, kind as ScalarKind));
}

export function onlyWhere(term: Term, condition: Condition): Term {
  if (condition === ALWAYS) return term;
  const derived = term.derived!;
  return {
    ...term,
    derived: {
      ...derived,
      shape: `${derived.shape}if(${condition.shape})`,
      build: (place) => sql`(case when ${condition.build(place)} then ${derived.build(place)} end)`,
    },
  };
}

/** For terms of which at most one has a value, as a union's variants: one term for each type. */
export function byType(terms: readonly Term[]): Term[] {
  const groups = new Map<string, Term[]>();
  for (const term of terms) {
    const type = JSON.stringify(term.definition);
    groups.set(type, [...(groups.get(type) ?? []), term]);
  }
  return [...groups.values()].map((group) => {
    const first = group[0]!;
    if (group.length === 1) return first;
    const build = (place: Place): Sql =>
      sql`coalesce(${sql.join(group.map((term) => place.column(term)))})`;
    return {
      ...first,
      derived: { ...first.derived!, shape: `(${group.map(idOf).join()})`, build },
    };
  });
}

function comparedAs({ json }: Site, type: ValueType): Compared {
  switch (type.type) {
    case "int":
    case "long":
    case "float":
      return { type: PLAIN_TYPES.number, convert: identity, read: (node) => json.float(node) };
    case "bool":
      return { type: PLAIN_TYPES.boolean, convert: identity, read: (node) => json.boolean(node) };
    case "bigint":
    case "decimal": {
      const scale = type.type === "decimal" ? type.scale : 0;
      return {
        type: wideDecimal(scale),
        convert: String,
        read: (node) => json.decimal(node, scale),
      };
    }
    case "datetime":
      if (type.precision) {
        const fine = { type: "datetime", precision: 6 } as const;
        return { type: fine, convert: identity, read: (node) => json.instant(node, 6) };
      }
      return {
        type: { type: "datetime" },
        // A copy forgets the finer digits that it may have been read with.
        convert: (date: Date) => new Date(date.getTime()),
        read: (node) => json.instant(node, 3),
      };
    case "enum": {
      const pairs = memberPairs(type.members);
      const ranks = (): Sql[] =>
        pairs.map(([, stored], rank) => sql`when ${sql.lit(stored)} then ${sql.lit(rank)}`);
      return {
        type: { type: "int" },
        convert: (given: string) => pairs.findIndex(([name]) => name === given),
        read: (node) => sql`(case ${json.text(node)} ${sql.join(ranks(), sql` `)} end)`,
      };
    }
    default:
      // Dates, times, UUIDs and bytes are texts that sort as they do.
      return {
        type: PLAIN_TYPES.string,
        convert: jsonForm(type).encode,
        read: (node) => json.text(node),
      };
  }
}

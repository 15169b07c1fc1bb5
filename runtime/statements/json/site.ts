import type { Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import type { JsonDialect, JsonKind, JsonNode, JsonStep } from "../../contracts/json.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { jsonForm } from "../../values/json-form.js";
import type { ValueDefinition } from "../../values/value-type.js";
import { allOf, NEVER, type Condition, type Place } from "../condition.js";
import { slot, type Bindings } from "../plan.js";

const MOST_STEPS = 100;

/** A place inside a JSON column, as a filter or an order names it. */
export class Site {
  readonly model: Model;
  readonly column: Column;
  readonly json: JsonDialect;
  /** What errors call it. */
  readonly path: readonly string[];
  /** As a condition's. */
  readonly shape: string;
  readonly node: (place: Place) => JsonNode;

  private constructor(
    { model, column, json }: Pick<Site, "model" | "column" | "json">,
    path: readonly string[],
    shape: string,
    node: Site["node"],
  ) {
    if (path.length > MOST_STEPS) {
      throw model.invalid(column.path, `is looked into more than ${MOST_STEPS} levels deep`);
    }
    this.model = model;
    this.column = column;
    this.json = json;
    this.path = path;
    this.shape = shape;
    this.node = node;
  }

  static of(model: Model, column: Column): Site {
    const { json } = model.dialect;
    if (!json) throw model.invalid(column.path, "is JSON, which this database cannot look into");
    return new Site({ model, column, json }, column.path, `json${column.index}`, (place) => ({
      root: json.document(place.column(column), column.definition.list === true),
      steps: [],
    }));
  }

  step(step: JsonStep): Site {
    const shape = `${this.shape}[${JSON.stringify(step)}]`;
    return new Site(this, [...this.path, String(step)], shape, (place) => {
      const { root, steps } = this.node(place);
      return { root, steps: [...steps, step] };
    });
  }

  /** A document that was stored before its type gained the member is read with the default. */
  member(name: string, member: ValueDefinition, bindings: Bindings): Site {
    const stored = this.step(name);
    const fallback = member.default?.();
    if (fallback == null) return stored;
    const index = bindings.add(JSON.stringify(jsonForm(member).encode(fallback)));
    const { json } = this;
    return new Site(this, stored.path, `${stored.shape}or${index}`, (place) => {
      const given = json.document(slot(index), false);
      const otherwise = sql`case when ${json.is(this.node(place), "object")} then ${given} end`;
      return { root: sql`coalesce(${json.extract(stored.node(place))}, ${otherwise})`, steps: [] };
    });
  }

  /** Any item of this list, inside the condition of `hasItem`. */
  item(): Site {
    return new Site(this, this.path, `${this.shape}[*]`, (place) => ({
      root: place.column({ sqlName: "item" }),
      steps: [],
    }));
  }

  hasItem(condition: Condition): Condition {
    if (condition === NEVER) return NEVER;
    return {
      shape: `${this.shape}item(${condition.shape})`,
      twoValued: true,
      build: (place) => {
        const inner = place.inner();
        const items = sql`${this.json.items(this.node(place))} as ${sql.id(inner.alias)}`;
        return sql`exists (select 1 from ${items} where ${condition.build(inner)})`;
      },
    };
  }

  is(kind: JsonKind): Condition {
    return this.#test(kind, (node) => this.json.is(node, kind));
  }

  isMissing(): Condition {
    return this.#test("missing", (node) => sql`${this.json.extract(node)} is null`);
  }

  /** It is JSON's null, or missing. */
  hasNoValue(): Condition {
    return this.#test("none", (node) => sql`coalesce(${this.json.is(node, "null")}, 1 = 1)`);
  }

  /** An object or an array that has as many members as there are `parts`, and meets them all. */
  consistsOf(kind: "object" | "array", parts: readonly Condition[]): Condition {
    const size = this.#test(
      `${kind}${parts.length}`,
      (node) => sql`${this.json.size(node, kind)} = ${sql.lit(parts.length)}`,
    );
    return allOf([this.is(kind), size, ...parts]);
  }

  #test(name: string, build: (node: JsonNode) => Sql): Condition {
    return { shape: `${this.shape}${name}`, build: (place) => build(this.node(place)) };
  }
}

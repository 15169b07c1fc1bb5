import type { Dialect } from "../contracts/dialect.js";
import type { AnyModelDefinition, RelationDefinition } from "../definitions/definition.js";
import { validationError } from "../definitions/input.js";
import { layOut, type Group } from "../definitions/layout.js";
import type { ValidationError } from "../errors.js";
import { BoundedCache } from "../util/bounded-cache.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import type { Catalog } from "./catalog.js";
import { bindColumn, checkedAs, type Column } from "./column.js";
import { keyColumnNames } from "./key-doubts.js";
import { mapRows, wholeRowMapper, type RowMapper } from "./row-mapper.js";

const PLAN_GENERATION = 200;

export interface Relation {
  readonly name: string;
  readonly kind: RelationDefinition["kind"];
  readonly source: Model;
  readonly target: Model;
  readonly from: readonly Column[];
  readonly to: readonly Column[];
  /** Its first step leads into another store. */
  readonly spansStores: boolean;
  readonly through:
    | { readonly model: Model; readonly from: readonly Column[]; readonly to: readonly Column[] }
    | undefined;
}

/** A model as one open database sees it: columns with codecs, and the statements built so far. */
export class Model {
  readonly catalog: Catalog;
  readonly dialect: Dialect;
  readonly definition: AnyModelDefinition;
  readonly name: string;
  readonly table: string;
  readonly layout: Group<Column>;
  readonly columns: readonly Column[];
  /** Empty for a single, a view and a keyless model. */
  readonly key: readonly Column[];
  readonly auto: Column | undefined;
  readonly softDelete: Column | undefined;
  readonly version: Column | undefined;
  /** Those whose values may have been read from other stored ones. */
  readonly vetted: readonly Column[];
  readonly documents: readonly Column[];
  /** The columns that a read gives unless it asks for more: all but the secrets. */
  readonly shown: readonly Column[];
  readonly mapShown: RowMapper;
  readonly plans = new BoundedCache<string, object>(PLAN_GENERATION);
  /** The limits that its plans have in their text. */
  readonly fixedLimits = new Set<number>();
  readonly #bySqlName: ReadonlyMap<string, Column>;
  readonly #byName: ReadonlyMap<string, Column>;
  readonly #relations = new Map<string, Relation>();

  constructor(catalog: Catalog, definition: AnyModelDefinition) {
    const { cipher } = catalog;
    const dialect = catalog.dialectOfTable(definition.table);
    this.catalog = catalog;
    this.dialect = dialect;
    this.definition = definition;
    this.name = definition.name;
    this.table = definition.table;
    const keys = keyColumnNames(definition);
    this.layout = layOut(definition, (column) =>
      bindColumn(column, this.name, dialect, cipher, keys.has(column.sqlName)),
    );
    this.columns = this.layout.columns;
    this.#bySqlName = new Map(this.columns.map((column) => [column.sqlName, column]));
    this.#byName = new Map(this.columns.map((column) => [column.name, column]));
    this.key = this.columnsOf(definition.key?.columns ?? []);
    this.auto = this.columns.find((column) => column.definition.generated === "auto");
    this.softDelete = this.column(definition.softDelete);
    this.version = this.column(definition.version);
    this.vetted = this.columns.filter(
      ({ lookalikes }) => lookalikes?.misleads ?? lookalikes?.formsOf,
    );
    this.documents = this.columns.filter(({ definition }) => definition.type === "json");
    const shown = this.columns.filter(({ definition }) => !definition.secret);
    this.shown = shown.length < this.columns.length ? shown : this.columns;
    this.mapShown = wholeRowMapper(definition, this.layout, shown);
  }

  column(sqlName: string | undefined): Column | undefined {
    return sqlName === undefined ? undefined : this.#bySqlName.get(sqlName);
  }

  columnsOf(sqlNames: readonly string[]): Column[] {
    return sqlNames.flatMap((sqlName) => this.#bySqlName.get(sqlName) ?? []);
  }

  /** A field that a caller names, as `score` or `home.city`. */
  field(name: string): Column {
    const column = this.#byName.get(name);
    if (column) return column;
    const known = this.layout.fields.has(name) || this.relation(name);
    throw this.invalid([String(name)], known ? "is not a single column" : "is not a known field");
  }

  relation(name: string): Relation | undefined {
    const known = this.#relations.get(name);
    const { relations = {} } = this.definition;
    if (known || !Object.hasOwn(relations, name)) return known;
    const { kind, model, from, to, through } = relations[name] as RelationDefinition;
    const target = this.catalog.model(model);
    const join = through && this.catalog.model(through.model);
    const relation: Relation = {
      name,
      kind,
      source: this,
      target,
      from: this.columnsOf(from),
      to: target.columnsOf(to),
      spansStores: (join ?? target).definition.store !== this.definition.store,
      through: join && {
        model: join,
        from: join.columnsOf(through.from),
        to: join.columnsOf(through.to),
      },
    };
    this.#relations.set(name, relation);
    return relation;
  }

  /** Turns checked values, by column index, into parameters that no later mutation can reach. */
  encodeInPlace(values: unknown[]): void {
    for (const column of this.columns) {
      const value = values[column.index];
      if (value == null) continue;
      values[column.index] = checkedAs(this.name, column, column.encode, value);
    }
  }

  /** For results that have every column. The rows lack the secrets. */
  mapRows(raws: readonly RawRow[]): Row[] {
    const { shown } = this;
    const kept =
      shown === this.columns ? raws : raws.map((raw) => shown.map(({ index }) => raw[index]));
    return mapRows(this.name, shown, this.mapShown, kept);
  }

  invalid(path: readonly string[], message: string): ValidationError {
    return validationError(this.name, [{ path, message }]);
  }
}

/** Calls with the same `shape` must need the same SQL. With no shape, nothing is kept. */
export function cached<T extends object>(model: Model, shape: string | false, build: () => T): T {
  if (shape === false) return build();
  return (model.plans.get(shape) ?? model.plans.set(shape, build())) as T;
}

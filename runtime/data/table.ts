import { FormModel, type FormColumn } from "../forms/form-model.js";
import { setAt, valueAt } from "../forms/paths.js";
import { and, oneOf, or } from "../query/operators.js";
import type { Row } from "../util/objects.js";
import type { AnyQuery, AnyRepository } from "./repository.js";
import type { Store } from "./store.js";
import type { TableDefinition } from "./table-definition.js";

/** One model or view. Its calls join the transaction that they are made in. */
export class Table {
  readonly store: Store;
  readonly definition: TableDefinition;
  readonly model: FormModel;
  readonly key: readonly FormColumn[];
  readonly repository: AnyRepository;

  constructor(store: Store, definition: TableDefinition) {
    this.store = store;
    this.definition = definition;
    this.model = new FormModel({ ...definition, converters: store.converters });
    this.key = this.model.columnsNamed(definition.key);
    this.repository = Reflect.get(store.db, definition.repository) as AnyRepository;
  }

  /** The rows, soft-deleted ones too, whose `columns` hold one of the tuples. */
  among(columns: readonly FormColumn[], tuples: readonly (readonly unknown[])[]): AnyQuery {
    return this.repository.query().withDeleted().where(amongFilter(columns, tuples));
  }

  /** The stored rows that have the keys of `rows`. */
  withKeysOf(rows: readonly Row[]): AnyQuery {
    return this.among(
      this.key,
      rows.map((row) => valuesOf(row, this.key)),
    );
  }

  /** Changes the stored row that has the key of `row`, or a single's one row. */
  update(row: Row, patch: Row): Promise<Row | null> {
    const { repository, definition, key } = this;
    if (definition.kind === "single") return repository.set(patch);
    const seeingAll = definition.softDelete === undefined ? repository : repository.withDeleted();
    return seeingAll.update(key.length === 1 ? valuesOf(row, key)[0] : row, patch);
  }

  /** A single's `get` stores its defaults, which a mere look must not. */
  peek(): Promise<Row> {
    return this.store.withoutTrace(() => this.repository.get());
  }

  isDeleted(row: Row): boolean {
    const { softDelete } = this.definition;
    return softDelete !== undefined && Boolean(valueAt(row, this.model.column(softDelete)!.path));
  }
}

export function valuesOf(row: Row, columns: readonly FormColumn[]): unknown[] {
  return columns.map(({ path }) => valueAt(row, path) ?? null);
}

export function fieldFilter({ path }: FormColumn, condition: unknown): Row {
  return setAt({}, path, condition);
}

export function amongFilter(
  columns: readonly FormColumn[],
  tuples: readonly (readonly unknown[])[],
): unknown {
  const [only] = columns;
  if (only && columns.length === 1) return fieldFilter(only, oneOf(tuples.map(([value]) => value)));
  return or(
    ...tuples.map((tuple) => and(...columns.map((each, at) => fieldFilter(each, tuple[at])))),
  );
}

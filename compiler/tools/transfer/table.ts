import { and, oneOf, or } from "../../../runtime/for-commands.js";
import {
  FormModel,
  ReadOnlyError,
  setAt,
  valueAt,
  type FormColumn,
  type Json,
  type Row,
} from "../../../runtime/for-compiler.js";
import type { TableDefinition } from "../../schema/table-definition.js";
import type { Dataset } from "./dataset.js";
import type { AnyQuery, AnyRepository } from "./repository.js";

/** One model or view. Its calls join the transaction that they are made in. */
export class Table {
  readonly dataset: Dataset;
  readonly definition: TableDefinition;
  readonly model: FormModel;
  readonly key: readonly FormColumn[];
  readonly repository: AnyRepository;
  /** The `@secret` fields. Rows that are read here have them, so that none is lost by an edit. */
  readonly secrets: readonly string[];

  constructor(dataset: Dataset, definition: TableDefinition) {
    this.dataset = dataset;
    this.definition = definition;
    this.model = new FormModel({ ...definition, converters: dataset.converters });
    this.key = this.model.columnsNamed(definition.key);
    this.secrets = this.model.columns.flatMap(({ field, name }) => (field.writeOnly ? name : []));
    this.repository = Reflect.get(dataset.db, definition.repository) as AnyRepository;
  }

  withSecrets(query: AnyQuery): AnyQuery {
    return this.secrets.length > 0 ? query.reveal(...this.secrets) : query;
  }

  /** A row that a write returned, with its secrets where it can be found again. */
  async whole(row: Row): Promise<Row> {
    if (this.secrets.length === 0) return row;
    if (this.definition.kind === "single") return this.onlyRow();
    return (this.key.length > 0 && (await this.withKeysOf([row]).first())) || row;
  }

  /** The rows whose `columns` hold one of the tuples, soft-deleted ones too unless `liveOnly`. */
  among(
    columns: readonly FormColumn[],
    tuples: readonly (readonly unknown[])[],
    liveOnly = false,
  ): AnyQuery {
    const query = this.withSecrets(this.repository.query().where(amongFilter(columns, tuples)));
    return liveOnly ? query : query.withDeleted();
  }

  /** Reads no more of each row than `columns` and what names it: the rest may be large, or secret. */
  naming(columns: readonly FormColumn[], query: AnyQuery): Promise<Row[]> {
    return query.select(this.namingFields(columns)).execute();
  }

  namingFields(columns: readonly FormColumn[]): string[] {
    const { key, title, softDelete = [] } = this.definition;
    const wanted = [...columns, ...this.model.columnsNamed([key, title, softDelete].flat())];
    return [...new Set(wanted.flatMap(({ path }) => path.slice(0, 1)))];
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

  /** A single's row. It is stored when first read, so a read-only database gives its defaults. */
  async onlyRow(): Promise<Row> {
    try {
      return await this.repository.get({ reveal: this.secrets });
    } catch (error) {
      if (!(error instanceof ReadOnlyError)) throw error;
      const defaults: Row = {};
      for (const { path, field, nullable } of this.model.columns) {
        if (field.optional || !nullable) setAt(defaults, path, field.default ?? null);
      }
      return this.model.fromPlain(defaults, "update").row;
    }
  }

  isDeleted(row: Row): boolean {
    const { softDelete } = this.definition;
    return softDelete !== undefined && Boolean(valueAt(row, this.model.column(softDelete)!.path));
  }
}

export function valuesOf(row: Row, columns: readonly FormColumn[]): unknown[] {
  return columns.map(({ path }) => valueAt(row, path) ?? null);
}

export function plainValues(row: Row, columns: readonly FormColumn[]): Json[] {
  return columns.map(({ path, codec }) => {
    const value = valueAt(row, path);
    return value == null ? null : (codec.write(value) as Json);
  });
}

/** Equal for rows whose `columns` hold the same values. */
export function identityOf(row: Row, columns: readonly FormColumn[]): string {
  return JSON.stringify(plainValues(row, columns));
}

export function fieldFilter({ path }: FormColumn, condition: unknown): Row {
  return setAt({}, path, condition);
}

function amongFilter(
  columns: readonly FormColumn[],
  tuples: readonly (readonly unknown[])[],
): unknown {
  const [only] = columns;
  if (only && columns.length === 1) return fieldFilter(only, oneOf(tuples.map(([value]) => value)));
  return or(
    ...tuples.map((tuple) => and(...columns.map((each, at) => fieldFilter(each, tuple[at])))),
  );
}

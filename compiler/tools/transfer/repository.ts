// The repositories as code sees them that learns its schema at run time.
import type { Page, PageOptions } from "../../../runtime/for-commands.js";
import type { BeginOptions, Row } from "../../../runtime/for-compiler.js";

export interface AnyQuery {
  where(filter: unknown): AnyQuery;
  orderBy(field: string, direction?: "asc" | "desc"): AnyQuery;
  limit(count: number): AnyQuery;
  select(fields: readonly string[]): AnyQuery;
  include(relations: Row): AnyQuery;
  reveal(...fields: readonly string[]): AnyQuery;
  withDeleted(): AnyQuery;
  onlyDeleted(): AnyQuery;
  execute(): Promise<Row[]>;
  first(): Promise<Row | null>;
  page(options: PageOptions): Promise<Page<Row>>;
  stream(options?: { exact: boolean }): AsyncIterable<Row>;
  count(): Promise<number>;
  delete(): Promise<number>;
  hardDelete(): Promise<number>;
  restore(): Promise<number>;
}

/** Which of these a repository has follows from its `TableDefinition`. */
export interface AnyRepository {
  query(): AnyQuery;
  search(text: string, options: { prefix: boolean }): AnyQuery;
  insert(row: Row): Promise<Row>;
  upsert(row: Row): Promise<Row>;
  bulkInsert(rows: readonly Row[]): Promise<number>;
  bulkUpsert(rows: readonly Row[]): Promise<number>;
  update(key: unknown, patch: Row): Promise<Row | null>;
  withDeleted(): AnyRepository;
  get(options?: { reveal: readonly string[] }): Promise<Row>;
  set(patch: Row): Promise<Row>;
}

export interface AnyDatabase {
  transaction<Result>(
    work: () => Promise<Result>,
    options?: BeginOptions & { retries?: number },
  ): Promise<Result>;
  onChange(listener: () => void): () => void;
}

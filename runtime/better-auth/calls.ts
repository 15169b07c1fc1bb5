import type { AdapterFactoryCustomizeAdapterCreator, CleanedWhere } from "better-auth/adapters";
import { QueryError } from "dsmc/runtime";
import { filterOf } from "./filter.js";
import { modelName } from "./schema-text.js";

type Row = Record<string, unknown>;
type Names = Parameters<AdapterFactoryCustomizeAdapterCreator>[0];

/** `db`, or a transaction. */
export interface AuthDatabase {
  transaction<Result>(work: (tx: AuthDatabase) => Promise<Result>): Promise<Result>;
}

/** The models are known only when the program runs. */
interface Rows {
  where(filter: unknown): Rows;
  select(fields: readonly string[]): Rows;
  orderBy(field: string, direction: string): Rows;
  limit(count: number): Rows;
  offset(count: number): Rows;
  forUpdate(): Rows;
  execute(): Promise<Row[]>;
  first(): Promise<Row | null>;
  count(): Promise<number>;
  updateAll(patch: Row): Promise<number>;
  deleteAll(): Promise<number>;
}

interface Repository {
  insert(row: Row): Promise<Row>;
  query(): Rows;
}

interface Request {
  readonly model: string;
  readonly modelKey?: string;
  readonly where?: readonly CleanedWhere[];
  readonly select?: readonly string[];
  readonly sortBy?: { readonly field: string; readonly direction: string };
  readonly limit: number;
  readonly offset?: number;
  readonly data: Row;
  readonly update: Row;
  readonly set?: Row;
  readonly increment: Readonly<Record<string, number>>;
}

export function calls(db: AuthDatabase, names: Names): Record<string, (call: Request) => unknown> {
  const keyOf = ({ model, modelKey }: Request): string =>
    modelKey ?? names.getDefaultModelName(model);
  const fieldOf = (call: Request, field: string): string =>
    names.getFieldName({ model: keyOf(call), field });

  const matching = (call: Request, on = db): Rows =>
    repositoryOf(on, call)
      .query()
      .where(filterOf(call.where ?? []));

  /** By name, or the `@secret` ones would be left out. */
  function fieldsOf(call: Request): string[] {
    const all = ["id", ...Object.keys(names.schema[keyOf(call)]!.fields)];
    const wanted = call.select?.length ? call.select : all;
    return [...new Set(wanted.map((field) => fieldOf(call, field)))];
  }

  /** The lock keeps the conditions true until the write, so that only one caller spends a token. */
  async function withOne(
    call: Request,
    work: (only: Rows, row: Row) => Promise<Row | null>,
  ): Promise<Row | null> {
    if (!call.where?.length) return null;
    return db.transaction(async (tx) => {
      const fields = fieldsOf(call);
      const row = await matching(call, tx).select(fields).forUpdate().first();
      return row && work(repositoryOf(tx, call).query().where({ id: row.id }).select(fields), row);
    });
  }

  const change = (call: Request, patchOf: (row: Row) => Row): Promise<Row | null> =>
    withOne(call, async (only, row) => {
      await only.updateAll(patchOf(row));
      return only.first();
    });

  return {
    async create(call) {
      const [repository, fields] = [repositoryOf(db, call), fieldsOf(call)];
      const row = await repository.insert(call.data);
      if (fields.every((field) => field in row)) return row;
      // A replica may not have the row yet, and a transaction reads from the primary.
      return db.transaction((tx) =>
        repositoryOf(tx, call).query().where({ id: row.id }).select(fields).first(),
      );
    },
    findOne: (call) => matching(call).select(fieldsOf(call)).first(),
    findMany(call) {
      const { sortBy, limit, offset = 0 } = call;
      const rows = matching(call).select(fieldsOf(call)).limit(limit).offset(offset);
      const sorted = sortBy ? rows.orderBy(fieldOf(call, sortBy.field), sortBy.direction) : rows;
      return sorted.execute();
    },
    count: (call) => matching(call).count(),
    update: (call) => change(call, () => call.update),
    updateMany: (call) => matching(call).updateAll(call.update),
    incrementOne: (call) =>
      change(call, (row) => {
        const steps = Object.entries(call.increment);
        const sums = steps.map(([field, step]) => [field, Number(row[field]) + step]);
        return { ...call.set, ...Object.fromEntries(sums) };
      }),
    delete: async (call) => void (call.where?.length && (await matching(call).deleteAll())),
    deleteMany: (call) => matching(call).deleteAll(),
    consumeOne: (call) =>
      withOne(call, async (only, row) => ((await only.deleteAll()) ? row : null)),
  };
}

function repositoryOf(db: AuthDatabase, { model }: Request): Repository {
  const name = modelName(model).replace(/^./, (first) => first.toLowerCase());
  const repository = Reflect.get(db, name) as Partial<Repository> | undefined;
  if (repository?.insert) return repository as Repository;
  throw new QueryError(
    `better-auth needs db.${name}. Run \`npx auth generate\`, which writes its models to auth.dsm.`,
  );
}

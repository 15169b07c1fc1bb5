import type { MigrationDialect } from "../contracts/migration-dialect.js";
import { SEED_TABLE } from "../contracts/own-tables.js";
import { SeedError } from "../errors.js";
import { Scope } from "../session/scope.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { compilePlan } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";

const FORMAT = 1;

export function createSeedTable({ stepwise }: MigrationDialect): string {
  return `create table if not exists ${SEED_TABLE} (
  name varchar(255) not null primary key,
  version bigint not null,
  env text not null,
  ran_at varchar(24) not null,
  format integer not null
) ${stepwise?.historyOptions ?? ""}`;
}

const table = sql.id(SEED_TABLE);

/** The version of each seeder that has run, or nothing where there is no record yet. */
export async function readRecord(outer: Scope): Promise<Map<string, number> | undefined> {
  const dialect = await outer.session.openDriver().dialect.migrations();
  // In a transaction, so that it is the primary that answers.
  return outer.atomically(async (scope) => {
    if (!(await dialect.tableNames(scope.current()!)).includes(SEED_TABLE)) return undefined;
    const [newest] = await read(scope, sql`select max(format) from ${table}`);
    const format = Number(newest?.[0] ?? FORMAT);
    if (format > FORMAT) {
      throw new SeedError(
        `The table ${SEED_TABLE} has format ${format}, and this version of dsmc reads ` +
          `format ${FORMAT}. Upgrade dsmc.`,
      );
    }
    const rows = await read(scope, sql`select name, version from ${table}`);
    return new Map(rows.map(([name, version]) => [String(name), Number(version)]));
  });
}

export async function createRecord(scope: Scope): Promise<void> {
  const { session } = scope;
  const dialect = await session.openDriver().dialect.migrations();
  const create = (within: Scope): Promise<number> =>
    write(within, sql.raw(createSeedTable(dialect)));
  try {
    // Where making a table commits, it is kept out of the caller's transaction.
    if (dialect.stepwise)
      await session.ambientTransaction.run(undefined, () => create(new Scope(session)));
    else await create(scope);
  } catch (error) {
    // `if not exists` does not see a table that another process is making at this moment.
    if (!(await readRecord(scope))) throw error;
  }
}

/**
 * Records a run as the first step of its transaction. That locks the seeder's row, so another
 * process waits here and then finds the work done. Gives the version that was there before.
 */
export async function claim(
  scope: Scope,
  { name, version, env }: { name: string; version: number; env: string },
): Promise<number | undefined> {
  const now = new Date().toISOString();
  const { dialect } = scope.session.catalog;
  const unlessThere = dialect.keepStored?.(sql`name`) ?? sql`on conflict do nothing`;
  // Not every database says whether it added the row, so a new one is told by its empty time.
  await write(
    scope,
    sql`insert into ${table} (name, version, env, ran_at, format)
      values (${name}, ${version}, ${env}, '', ${FORMAT}) ${unlessThere}`,
  );
  await write(scope, sql`update ${table} set version = version where name = ${name}`);
  const [row] = await read(scope, sql`select version, ran_at from ${table} where name = ${name}`);
  await write(
    scope,
    sql`update ${table} set version = ${version}, env = ${env}, ran_at = ${now}
      where name = ${name} and (version <> ${version} or ran_at = '')`,
  );
  return row?.[1] === "" ? undefined : Number(row?.[0]);
}

async function read(scope: Scope, statement: Sql): Promise<RawRow[]> {
  const plan = compilePlan(scope.session.catalog.dialect, statement, { reads: [] });
  return scope.rows(plan, plan.parameters);
}

async function write(scope: Scope, statement: Sql): Promise<number> {
  const facts = { reads: [], write: { table: SEED_TABLE, operation: "upsert" } } as const;
  const plan = compilePlan(scope.session.catalog.dialect, statement, facts);
  return scope.run(plan, plan.parameters);
}

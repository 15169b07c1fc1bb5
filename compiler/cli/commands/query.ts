import type { Row } from "../../../runtime/for-compiler.js";
import type { CheckedProject } from "../../project/load.js";
import type { Query } from "../../schema/query.js";
import type { DatabaseOptions } from "../database.js";
import { UsageError } from "../failure.js";
import { withProjectDatabase } from "../open-project.js";
import { readArguments } from "../query/arguments.js";
import { chooseQuery } from "../query/choose.js";
import { runNative } from "../query/native.js";
import { printOutcome, type Outcome } from "../query/output.js";
import { withPlainValues } from "../query/plain-query.js";

interface Options extends DatabaseOptions {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly native?: boolean;
  readonly actor?: string;
}

export async function run(
  text: string,
  written: readonly string[],
  options: Options,
): Promise<void> {
  const { project, query } = chooseQuery(text, options.schema, options.native === true);
  if (!query && written.length > 0) throw new UsageError("Only a named query takes arguments.");
  const outcome = query
    ? await runQuery(project, query, written, options)
    : await runNative(project, text, options);
  printOutcome(outcome, options.json ? "json" : options.csv ? "csv" : "table");
}

async function runQuery(
  project: CheckedProject,
  chosen: Query,
  written: readonly string[],
  options: Options,
): Promise<Outcome> {
  const query = withPlainValues(chosen);
  const given = readArguments(query, written);
  const alone = { ...project, schema: { ...project.schema, queries: [query] } };
  const result = await withProjectDatabase(alone, options, ({ db }) => {
    const queries = db.queries as Record<string, (given: Row) => Promise<unknown>>;
    return db.withActor(options.actor ?? null, () => queries[query.name]!(given));
  });

  if (query.result.form === "count") return { count: result as number };
  const rows = (result === null ? [] : [result].flat()) as Row[];
  const { columns } = query.result.row;
  const value = chosen.result.form === "value" ? chosen.result.value : undefined;
  return {
    columns: columns.map(({ path }) => path.join(".")),
    cells: rows.map((row) =>
      columns.map(({ path }) =>
        path.reduce<unknown>((inner, name) => (inner as Row | null)?.[name] ?? null, row),
      ),
    ),
    json: value === undefined ? result : (rows[0]?.[value] ?? null),
  };
}

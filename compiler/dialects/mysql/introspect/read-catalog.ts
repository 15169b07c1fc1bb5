import { NOTICES_TABLE, select, type Executor } from "../../../../runtime/for-compiler.js";
import type {
  Catalog,
  CatalogColumn,
  CatalogTable,
  CatalogView,
  OtherObject,
} from "../../../contracts/catalog.js";
import { selectByOwner } from "../../shared/select-by-owner.js";
import { quoteName } from "../sql/literals.js";
import { Phrase } from "./definitions.js";
import { readTable } from "./read-table.js";

const TABLES = `
  SELECT table_name, table_type, table_comment FROM information_schema.tables
  WHERE table_schema = database() AND table_name <> '${NOTICES_TABLE}'
  ORDER BY CAST(table_name AS BINARY)`;

const COLUMNS = `
  SELECT table_name AS owner, column_name AS name, CAST(column_type AS CHAR) AS type,
    is_nullable AS nullable, collation_name AS \`collation\`, CAST(column_comment AS CHAR) AS comment
  FROM information_schema.columns WHERE table_schema = database() ORDER BY ordinal_position`;

const OTHERS = `
  SELECT 'trigger', trigger_name, event_object_table FROM information_schema.triggers
    WHERE trigger_schema = database()
  UNION ALL SELECT lower(routine_type), routine_name, NULL FROM information_schema.routines
    WHERE routine_schema = database()
  UNION ALL SELECT 'event', event_name, NULL FROM information_schema.events
    WHERE event_schema = database()
  ORDER BY 1, 2`;

interface ColumnRow {
  readonly name: string;
  readonly type: string;
  readonly nullable: string;
  readonly collation: string | null;
  readonly comment: string;
}

/** Every column of text has a collation here, since a type has none of its own. */
export async function introspect(executor: Executor): Promise<Catalog> {
  const columnsOf = await selectByOwner<ColumnRow>(executor, COLUMNS);
  const [tables, views, others]: [CatalogTable[], CatalogView[], OtherObject[]] = [[], [], []];
  for (const [name, kind, comment] of (await select(executor, TABLES)) as [
    string,
    string,
    string,
  ][]) {
    const columns = columnsOf(name).map(column);
    if (kind === "SEQUENCE") {
      others.push({ kind: "sequence", name });
      continue;
    }
    const sql = `SHOW CREATE ${kind === "VIEW" ? "VIEW" : "TABLE"} ${quoteName(name)}`;
    const definition = String((await executor.describe({ sql, writes: false }, [])).rows[0]?.[1]);
    if (kind === "VIEW") views.push({ name, columns, sql: queryOf(definition) });
    else tables.push(readTable({ name, comment }, definition, columns));
  }
  for (const [kind, name, table] of (await select(executor, OTHERS)) as string[][]) {
    others.push({ kind: kind!, name: name!, ...(table && { table }) });
  }
  return { tables, views, enums: [], others };
}

function column({ name, type, nullable, collation, comment }: ColumnRow): CatalogColumn {
  return {
    name,
    type,
    nullable: nullable === "YES",
    ...(collation !== null && { collation }),
    ...(comment && { comment }),
  };
}

function queryOf(definition: string): string {
  return Phrase.of(definition).after("VIEW")?.after("AS")?.text ?? "";
}

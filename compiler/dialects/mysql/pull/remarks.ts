import {
  OWN_PREFIX,
  select,
  selectTexts,
  type Executor,
} from "../../../../runtime/for-compiler.js";
import type { Catalog, CatalogTable } from "../../../contracts/catalog.js";
import type { ColumnReader } from "../../../contracts/puller.js";
import { KEY_NAME } from "../layout.js";

const HERE = "table_schema = database()";

const EXTRAS = `
  SELECT table_name, column_name, CAST(extra AS CHAR) FROM information_schema.columns
  WHERE ${HERE} AND extra <> '' ORDER BY table_name, ordinal_position`;

const PREFIXED_KEYS = `
  SELECT DISTINCT table_name FROM information_schema.statistics
  WHERE ${HERE} AND index_name = '${KEY_NAME}' AND sub_part IS NOT NULL ORDER BY 1`;

const WITHOUT_TRANSACTIONS = `
  SELECT table_name FROM information_schema.tables JOIN information_schema.engines USING (engine)
  WHERE ${HERE} AND transactions = 'NO' ORDER BY 1`;

const VIEWS_WITH_OPTIONS = `
  SELECT table_name FROM information_schema.views
  WHERE ${HERE} AND (security_type <> 'DEFINER' OR check_option <> 'NONE')`;

const UNSAID: readonly (readonly [RegExp, string])[] = [
  [/VIRTUAL GENERATED/i, "is VIRTUAL, but would be STORED in a new database"],
  [/INVISIBLE/i, "is INVISIBLE, but would be a plain column in a new database"],
];

export async function readRemarks(
  executor: Executor,
  catalog: Catalog,
): Promise<Pick<ColumnReader, "remarks" | "viewsWithOptions">> {
  const extras = (await select(executor, EXTRAS)) as [string, string, string][];
  const columns = extras
    .filter(([table, column]) => ![table, column].some((name) => name.startsWith(OWN_PREFIX)))
    .filter(([table]) => catalog.tables.some(({ name }) => name === table))
    .flatMap(([table, column, extra]) =>
      UNSAID.flatMap(([sign, note]) =>
        sign.test(extra) ? `column ${table}.${column} ${note}` : [],
      ),
    );
  const about = async (query: string, note: string): Promise<string[]> =>
    (await selectTexts(executor, query)).map((name) => `table ${name} ${note}`);
  const notes = [
    ...columns,
    ...catalog.tables.flatMap(questionMarks),
    ...(await about(
      PREFIXED_KEYS,
      "has only the start of a column in its key, which the schema cannot say",
    )),
    ...(await about(
      WITHOUT_TRANSACTIONS,
      "has an engine with no transactions, so no write to it is ever undone",
    )),
  ];
  return {
    remarks: { leftOut: [], notes },
    viewsWithOptions: await selectTexts(executor, VIEWS_WITH_OPTIONS),
  };
}

/** The server shows one in place of each character past U+FFFF. */
function questionMarks({ name, columns }: CatalogTable): string[] {
  const advice = "which may stand for a character that the server does not show, such as an emoji";
  return columns
    .filter(({ collation }) => /^utf(8mb4|16|32)/.test(collation ?? ""))
    .filter((column) => `${column.type}${column.default ?? ""}`.includes("?"))
    .map((column) => `column ${name}.${column.name} has a ? in its type or default, ${advice}`);
}

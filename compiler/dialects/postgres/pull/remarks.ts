import {
  CURRENT_SCHEMA as HERE,
  selectTexts,
  type Executor,
} from "../../../../runtime/for-compiler.js";
import type { ColumnReader } from "../../../contracts/puller.js";

const OTHER_SCHEMAS = `
  SELECT nspname::text FROM pg_namespace n
  WHERE oid <> ${HERE} AND nspname !~ '^pg_' AND nspname <> 'information_schema'
    AND EXISTS (SELECT FROM pg_class WHERE relnamespace = n.oid)
  ORDER BY 1`;

const UNUSUAL_CONSTRAINTS = `
  SELECT format('%s of %s stays as it is (%s)', conname, relname, pg_get_constraintdef(k.oid))
  FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid
  WHERE relnamespace = ${HERE} AND conparentid = 0 AND contype IN ('p', 'c', 'f')
    AND (NOT convalidated OR confmatchtype = 'f' OR confdelsetcols IS NOT NULL
      OR condeferrable AND NOT (condeferred AND contype = 'f'))
  ORDER BY 1`;

function viewsWhere(condition: string): string {
  return `SELECT relname::text FROM pg_class
    WHERE relnamespace = ${HERE} AND relkind = 'v' AND ${condition} ORDER BY 1`;
}

export async function readRemarks(
  executor: Executor,
): Promise<Pick<ColumnReader, "remarks" | "viewsWithOptions">> {
  const schemas = await selectTexts(executor, OTHER_SCHEMAS);
  const constraints = await selectTexts(executor, UNUSUAL_CONSTRAINTS);
  const granted = await selectTexts(
    executor,
    viewsWhere("relacl IS NOT NULL AND reloptions IS NULL"),
  );
  return {
    viewsWithOptions: await selectTexts(executor, viewsWhere("reloptions IS NOT NULL")),
    remarks: {
      leftOut: schemas.map((name) => `schema ${name}: only the current schema is read`),
      notes: [
        ...constraints.map((text) => `constraint ${text}, but would be a plain one if made anew`),
        ...granted.map(
          (name) =>
            `view ${name} has privileges: grant them again in a migration that makes it anew`,
        ),
      ],
    },
  };
}

// https://www.postgresql.org/docs/current/catalogs.html
// Each query covers the current schema, less what belongs to an extension.

import { CURRENT_SCHEMA as HERE } from "../../../../runtime/for-compiler.js";

/** Not an extension's, nor a part of something else. A partitioned table is a part of itself. */
function standsAlone(catalog: string, oid: string): string {
  return `NOT EXISTS (
    SELECT FROM pg_depend WHERE classid = '${catalog}'::regclass AND objid = ${oid}
      AND objsubid = 0 AND refobjid <> objid AND deptype IN ('e', 'i'))`;
}

/** Names in the order of `numbers`, which is the constraint's and not the table's. */
function columnNames(table: string, numbers: string): string {
  return `(SELECT json_agg(attname ORDER BY place)
    FROM unnest(${numbers}) WITH ORDINALITY AS listed (number, place)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number)`;
}

export interface RelationRow {
  readonly name: string;
  readonly comment: string | null;
  readonly view: string | null;
  readonly traits: string[];
}

export const RELATIONS = `
  SELECT relname AS name, obj_description(c.oid, 'pg_class') AS comment,
    CASE relkind WHEN 'v' THEN pg_get_viewdef(c.oid) END AS view,
    array_remove(ARRAY[
      CASE relkind WHEN 'p' THEN 'partitioned' END,
      CASE relpersistence WHEN 'u' THEN 'unlogged' END,
      CASE WHEN relrowsecurity THEN 'row security' END,
      CASE WHEN EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid) THEN 'inherits' END
    ], NULL) AS traits
  FROM pg_class c
  WHERE relnamespace = ${HERE} AND relkind IN ('r', 'p', 'v') AND NOT relispartition
    AND ${standsAlone("pg_class", "c.oid")}
  ORDER BY relname`;

export interface ColumnRow {
  readonly name: string;
  readonly comment: string | null;
  readonly type: string;
  readonly required: boolean;
  readonly collation: string | null;
  readonly expression: string | null;
  readonly generated: boolean;
  readonly identity: string;
  readonly serial: boolean;
}

export const COLUMNS = `
  SELECT relname AS owner, attname AS name, col_description(c.oid, attnum) AS comment,
    format_type(atttypid, atttypmod) AS type, attnotnull AS required,
    CASE WHEN attcollation <> typcollation THEN collname END AS collation,
    pg_get_expr(adbin, adrelid) AS expression,
    attgenerated <> '' AS generated, attidentity::text AS identity,
    EXISTS (
      SELECT FROM pg_depend owned JOIN pg_class s ON s.oid = owned.objid AND s.relkind = 'S'
      WHERE owned.classid = 'pg_class'::regclass AND owned.refclassid = 'pg_class'::regclass
        AND owned.refobjid = c.oid AND owned.refobjsubid = attnum AND owned.deptype = 'a'
    ) AS serial
  FROM pg_class c
  JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
  JOIN pg_type t ON t.oid = atttypid
  LEFT JOIN pg_collation l ON l.oid = attcollation
  LEFT JOIN pg_attrdef ON adrelid = c.oid AND adnum = attnum
  WHERE relnamespace = ${HERE} AND relkind IN ('r', 'p', 'v')
  ORDER BY attnum`;

export interface ConstraintRow {
  readonly name: string;
  readonly kind: "p" | "c" | "f";
  readonly columns: string[];
  readonly expression: string;
  readonly target: string;
  readonly targetColumns: string[];
  readonly onDelete: string;
  readonly onUpdate: string;
  readonly deferred: boolean;
}

export const CONSTRAINTS = `
  SELECT c.relname AS owner, conname AS name, contype::text AS kind,
    ${columnNames("conrelid", "conkey")} AS columns,
    pg_get_expr(conbin, conrelid) AS expression,
    CASE WHEN target.relnamespace = c.relnamespace THEN target.relname::text
      ELSE target.relnamespace::regnamespace || '.' || target.relname END AS target,
    ${columnNames("confrelid", "confkey")} AS "targetColumns",
    confdeltype::text AS "onDelete", confupdtype::text AS "onUpdate", condeferred AS deferred
  FROM pg_constraint
  JOIN pg_class c ON c.oid = conrelid
  LEFT JOIN pg_class target ON target.oid = confrelid
  WHERE c.relnamespace = ${HERE} AND contype IN ('p', 'c', 'f') AND conparentid = 0
  ORDER BY conname`;

export interface IndexRow {
  readonly name: string;
  readonly unique: boolean;
  readonly constraint: boolean;
  readonly method: string;
  readonly operators: string | null;
  readonly predicate: string | null;
  readonly traits: string[];
  readonly parts: {
    readonly column: string | null;
    readonly expression: string;
    readonly descending: boolean;
    readonly collation: string | null;
  }[];
}

export const INDEXES = `
  SELECT t.relname AS owner, i.relname AS name, indisunique AS unique, amname AS method,
    (SELECT opcname FROM pg_opclass o WHERE o.oid = ALL (indclass) AND NOT opcdefault) AS operators,
    pg_get_expr(indpred, indrelid) AS predicate,
    EXISTS (SELECT FROM pg_constraint WHERE conindid = i.oid AND contype IN ('u', 'x')) AS constraint,
    array_remove(ARRAY[
      CASE WHEN NOT indisvalid THEN 'invalid' END,
      CASE WHEN indisexclusion THEN 'exclusion' END,
      CASE WHEN NOT indimmediate THEN 'deferrable' END,
      CASE WHEN indnullsnotdistinct THEN 'nulls not distinct' END,
      CASE WHEN indnatts > indnkeyatts THEN 'included columns' END,
      CASE WHEN indoption::int2[] && '{1,2}' THEN 'own order of nulls' END,
      CASE WHEN EXISTS (SELECT FROM pg_opclass o WHERE o.oid = ANY (indclass) AND NOT opcdefault
        AND o.oid <> ANY (indclass)) THEN 'operator class' END
    ], NULL) AS traits,
    (SELECT json_agg(json_build_object(
        'column', attname,
        'expression', pg_get_indexdef(i.oid, n + 1, false),
        'descending', indoption[n] & 1 = 1,
        'collation', CASE WHEN indcollation[n] <> attcollation THEN collname END
      ) ORDER BY n)
      FROM generate_series(0, indnkeyatts - 1) AS n
      LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[n]
      LEFT JOIN pg_collation l ON l.oid = indcollation[n]) AS parts
  FROM pg_index
  JOIN pg_class i ON i.oid = indexrelid
  JOIN pg_class t ON t.oid = indrelid
  JOIN pg_am m ON m.oid = i.relam
  WHERE t.relnamespace = ${HERE} AND NOT indisprimary
  ORDER BY i.relname`;

export interface EnumRow {
  readonly name: string;
  readonly comment: string | null;
  readonly values: string[];
}

export const ENUMS = `
  SELECT typname AS name, obj_description(t.oid, 'pg_type') AS comment,
    ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS values
  FROM pg_type t
  WHERE typnamespace = ${HERE} AND typtype = 'e' AND ${standsAlone("pg_type", "t.oid")}
  ORDER BY typname`;

export interface OtherRow {
  readonly kind: string;
  readonly name: string;
  readonly table: string | null;
}

export const OTHERS = `
  SELECT CASE relkind WHEN 'm' THEN 'materialized view' WHEN 'f' THEN 'foreign table'
      WHEN 'S' THEN 'sequence' ELSE 'partition' END AS kind,
    relname AS name,
    (SELECT p.relname FROM pg_inherits JOIN pg_class p ON p.oid = inhparent
      WHERE inhrelid = c.oid LIMIT 1) AS table
  FROM pg_class c
  WHERE relnamespace = ${HERE} AND ${standsAlone("pg_class", "c.oid")}
    AND (relkind IN ('m', 'f') OR relkind IN ('r', 'p') AND relispartition
      OR relkind = 'S' AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'a'))
  UNION ALL
  SELECT 'trigger', tgname, relname FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
  WHERE relnamespace = ${HERE} AND NOT tgisinternal AND tgparentid = 0
  UNION ALL
  SELECT 'policy', polname, relname FROM pg_policy JOIN pg_class c ON c.oid = polrelid
  WHERE relnamespace = ${HERE}
  UNION ALL
  SELECT 'rule', rulename, relname FROM pg_rewrite JOIN pg_class c ON c.oid = ev_class
  WHERE relnamespace = ${HERE} AND rulename <> '_RETURN'
  UNION ALL
  SELECT CASE prokind WHEN 'p' THEN 'procedure' ELSE 'function' END, proname, NULL FROM pg_proc p
  WHERE pronamespace = ${HERE} AND ${standsAlone("pg_proc", "p.oid")}
  UNION ALL
  SELECT CASE typtype WHEN 'd' THEN 'domain' ELSE 'type' END, typname, NULL FROM pg_type t
  WHERE typnamespace = ${HERE} AND typtype <> 'e' AND ${standsAlone("pg_type", "t.oid")}
  UNION ALL
  SELECT 'collation', collname, NULL FROM pg_collation l
  WHERE collnamespace = ${HERE} AND ${standsAlone("pg_collation", "l.oid")}
  UNION ALL
  SELECT 'extension', extname, NULL FROM pg_extension WHERE extnamespace = ${HERE}
  ORDER BY 1, 2`;

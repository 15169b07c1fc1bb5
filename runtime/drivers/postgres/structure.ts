import type { StructureQueries } from "../../contracts/dialect.js";

const action = (column: string): string =>
  `CASE WHEN ${column} = 'c' THEN 'cascade' WHEN ${column} IN ('n', 'd') THEN 'set' ELSE 'none' END`;

const nameOf = (oid: string): string => `(SELECT relname::text FROM pg_class WHERE oid = ${oid})`;

const NOT_BUILT_IN = "NOT IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)";

export const structureQueries: StructureQueries = {
  references: `
    SELECT ${nameOf("conrelid")}, ${nameOf("confrelid")},
      ${action("confdeltype")}, ${action("confupdtype")}
    FROM pg_constraint WHERE contype = 'f'`,
  // A partitioned table counts as a view of its partitions, and a rule as a trigger.
  objects: String.raw`
    SELECT CASE relkind WHEN 'v' THEN 'view' ELSE 'table' END, relname::text,
      CASE relkind WHEN 'v' THEN pg_get_viewdef(oid) ELSE '' END
    FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'f') AND relnamespace ${NOT_BUILT_IN}
    UNION ALL
    SELECT 'view', ${nameOf("inhparent")}, relname::text
    FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE relkind IN ('r', 'p', 'f')
    UNION ALL
    SELECT 'trigger', ${nameOf("tgrelid")}, proname::text
    FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid WHERE NOT tgisinternal
    UNION ALL
    SELECT 'trigger', relname::text, pg_get_ruledef(pg_rewrite.oid)
    FROM pg_rewrite JOIN pg_class ON pg_class.oid = ev_class
    WHERE rulename <> '_RETURN' AND relnamespace ${NOT_BUILT_IN}
    UNION ALL
    SELECT 'function', proname::text,
      CASE WHEN lanname IN ('sql', 'plpgsql') AND prosrc !~* '\mexecute\M'
        THEN coalesce(pg_get_function_sqlbody(pg_proc.oid), prosrc) END
    FROM pg_proc JOIN pg_language ON pg_language.oid = prolang
    WHERE pronamespace ${NOT_BUILT_IN}
      AND (lanname NOT IN ('c', 'internal') OR prorettype = 'trigger'::regtype)`,
};

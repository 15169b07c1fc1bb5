import type { StructureQueries } from "../../contracts/dialect.js";

const action = (column: string): string =>
  `CASE WHEN ${column} = 'CASCADE' THEN 'cascade' WHEN ${column} LIKE 'SET %' THEN 'set' ELSE 'none' END`;

/** The catalogue's columns have collations that one UNION cannot mix. */
const text = (value: string): string => `CAST(${value} AS CHAR)`;

export const structureQueries: StructureQueries = {
  references: `
    SELECT table_name, referenced_table_name, ${action("delete_rule")}, ${action("update_rule")}
    FROM information_schema.referential_constraints WHERE constraint_schema = database()`,
  // A user who may not see a view's definition gets an empty one.
  objects: `
    SELECT 'table', ${text("table_name")}, ''
    FROM information_schema.tables WHERE table_schema = database() AND table_type <> 'VIEW'
    UNION ALL
    SELECT 'view', ${text("table_name")}, ${text("nullif(view_definition, '')")}
    FROM information_schema.views WHERE table_schema = database()
    UNION ALL
    SELECT 'trigger', ${text("event_object_table")}, ${text("action_statement")}
    FROM information_schema.triggers WHERE trigger_schema = database()
    UNION ALL
    SELECT 'function', ${text("routine_name")}, ${text("routine_definition")}
    FROM information_schema.routines WHERE routine_schema = database()`,
};

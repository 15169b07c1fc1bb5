import type { StructureQueries } from "../../contracts/dialect.js";

const action = (column: string): string =>
  `CASE WHEN ${column} = 'CASCADE' THEN 'cascade' WHEN ${column} LIKE 'SET %' THEN 'set' ELSE 'none' END`;

export const structureQueries: StructureQueries = {
  // A foreign key keeps its parent's name as it was written, in whatever case.
  references: `
    SELECT DISTINCT child.name, parent.name, ${action("on_delete")}, ${action("on_update")}
    FROM sqlite_schema AS child, pragma_foreign_key_list(child.name) AS reference
    JOIN sqlite_schema AS parent ON parent.name = reference."table" COLLATE NOCASE
    WHERE child.type = 'table' AND parent.type = 'table'`,
  objects: `
    SELECT type, tbl_name, CASE type
      WHEN 'trigger' THEN substr(sql, instr(upper(sql), 'BEGIN')) WHEN 'view' THEN sql ELSE '' END
    FROM (SELECT * FROM sqlite_schema UNION ALL SELECT * FROM sqlite_temp_schema)
    WHERE type <> 'index' AND substr(name, 1, 4) <> 'dsm_'`,
};

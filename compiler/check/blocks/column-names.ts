import type { ColumnField, Field } from "../../schema/schema.js";
import { checkNotOurs } from "../naming/database-names.js";
import { columnsIn, dottedName, type Block } from "../state/block.js";
import { seeAlso } from "../state/context.js";
import { checkTargets } from "../targets.js";

/** Case is ignored, as SQLite ignores it. A clash inside one `type` is reported at that type. */
export function checkColumnNames(block: Block): void {
  const owners = new Map<string, { readonly field: Field; readonly column: ColumnField }>();
  for (const field of block.fields) {
    const attribute = field.kind === "embedded" ? "@prefix" : "@column";
    const remedy = `Choose another column name with \`${attribute}("...")\`.`;
    for (const column of columnsIn(field)) {
      const name = column.column;
      const rival = owners.get(name.toLowerCase());
      if (rival && rival.field !== field) {
        const clash = {
          first: dottedName(rival.column),
          second: dottedName(column),
          what: "column",
        };
        const details = seeAlso(rival.field.location);
        block.context.report("name-clash", field.location, { ...clash, name, remedy }, details);
        break;
      }
      owners.set(name.toLowerCase(), { field, column });
      if (block.node.kind !== "type" && !checkFree(block, field, name, remedy)) break;
    }
  }
}

function checkFree({ context }: Block, { location }: Field, name: string, remedy: string): boolean {
  return (
    checkNotOurs(context, { text: name, location }, remedy) &&
    checkTargets(
      context,
      location,
      ({ reservedColumns }) => reservedColumns.includes(name) && `has its own column \`${name}\``,
      remedy,
    )
  );
}

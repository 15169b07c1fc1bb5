import { spellString } from "../../../grammar/index.js";
import { messageOf } from "../../../runtime/errors.js";
import type { CatalogView } from "../../dialects/introspect/index.js";
import type { DraftField, DraftView } from "../draft.js";
import { NameScope, typeName } from "../names.js";
import { nativeText } from "../native-text.js";
import { plainField, type Pulling } from "./fields.js";

/** A view stays in its database's own SQL. One that the database cannot read is left out. */
export async function viewOf(pulling: Pulling, view: CatalogView): Promise<DraftView | undefined> {
  const leaveOut = (reason: string): undefined =>
    void pulling.remarks.leftOut.push(`view ${view.name}: it cannot be read${reason}`);
  if (view.columns.length === 0) return leaveOut("");
  const name = pulling.names.take(typeName(view.name), `${typeName(view.name)}View`);
  const owner = { table: view.name, model: name, scope: new NameScope() };
  const fields: DraftField[] = [];
  try {
    for (const column of view.columns) {
      const reading = await pulling.source.reader.readViewColumn(view, column);
      fields.push(plainField(pulling, owner, column, reading));
    }
  } catch (error) {
    return leaveOut(` (${messageOf(error)})`);
  }
  const sql = nativeText(view.sql);
  const block = sql.includes('"""') ? [] : [`"""\n${sql.replace(/^(?=.)/gm, "    ")}\n    """`];
  return {
    name,
    doc: view.comment,
    table: view.name,
    fields,
    spellings: [...block, spellString(sql)],
  };
}

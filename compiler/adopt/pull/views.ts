import { spellString } from "../../../grammar/index.js";
import { messageOf } from "../../../runtime/for-compiler.js";
import type { CatalogView } from "../../contracts/catalog.js";
import { nativeText } from "../../schema/native-text.js";
import type { DraftField, DraftView } from "../draft.js";
import { NameScope, typeName } from "../names.js";
import { plainField, type Pulling } from "./fields.js";

/** A view stays in its database's own SQL. */
export async function viewOf(pulling: Pulling, view: CatalogView): Promise<DraftView | undefined> {
  const { catalog, reader } = pulling.source;
  const leaveOut = (reason: string): undefined =>
    void pulling.remarks.leftOut.push(`view ${view.name}: ${reason}`);
  if (view.columns.length === 0) return leaveOut("it cannot be read");
  const attached = catalog.others.find(({ table }) => table === view.name)?.kind;
  if (attached || reader.viewsWithOptions.includes(view.name)) {
    return leaveOut(`a migration that made it anew would lose its ${attached ?? "options"}`);
  }
  const name = pulling.names.take(typeName(view.name), `${typeName(view.name)}View`);
  const owner = { table: view.name, model: name, scope: new NameScope() };
  const fields: DraftField[] = [];
  try {
    for (const column of view.columns) {
      const reading = await reader.readViewColumn(view, column);
      fields.push(plainField(pulling, owner, column, reading));
    }
  } catch (error) {
    return leaveOut(`it cannot be read (${messageOf(error)})`);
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

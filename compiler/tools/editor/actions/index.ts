import type { Row } from "../../../../runtime/for-compiler.js";
import type { Actions } from "../protocol.js";
import type { Action, Workspace } from "../workspace.js";
import { deleteRows, previewDelete, restore } from "./delete.js";
import { distribution } from "./distribution.js";
import { duplicate, insert, link } from "./insert.js";
import { links } from "./links.js";
import { query } from "./query.js";
import { count, counts, lookup, page, row } from "./read.js";
import { undo } from "./transact.js";
import { update } from "./update.js";
import { write, writeAll } from "./write.js";

type Table<Names extends keyof Actions> = { readonly [Name in Names]: Action<Name> };

const diagram: Action<"diagram"> = async (workspace) => ({ svg: await workspace.drawDiagram() });

const reads = { diagram, counts, count, page, row, lookup, links, distribution, previewDelete };
const edits = {
  insert,
  link,
  update,
  write,
  writeAll,
  duplicate,
  delete: deleteRows,
  restore,
  undo,
};

export const actions: Table<Exclude<keyof Actions, "state">> = { ...reads, ...edits, query };

/** A named query may do either. */
export function writes(name: string, { queries }: Workspace, request: Row): boolean {
  if (name !== "query") return !Object.hasOwn(reads, name);
  return queries.some((form) => form.name === request.query && form.writes);
}

import type { Actions, ReplyOf, RequestOf } from "../protocol.js";
import type { Workspace } from "../workspace.js";
import { deleteRows, previewDelete, restore } from "./delete.js";
import { duplicate, insert, link } from "./insert.js";
import { query, queryWrites } from "./query.js";
import { count, counts, lookup, page, row } from "./read.js";
import { undo } from "./transact.js";
import { update } from "./update.js";

export interface Action<Request, Reply> {
  run(workspace: Workspace, request: Request): Promise<Reply>;
  writes(workspace: Workspace, request: Request): boolean;
}

type Run<Request, Reply> = Action<Request, Reply>["run"];

function reading<Request, Reply>(run: Run<Request, Reply>): Action<Request, Reply> {
  return { run, writes: () => false };
}

function writing<Request, Reply>(run: Run<Request, Reply>): Action<Request, Reply> {
  return { run, writes: () => true };
}

export const actions: {
  readonly [Name in Exclude<keyof Actions, "state">]: Action<RequestOf<Name>, ReplyOf<Name>>;
} = {
  diagram: reading(async (workspace) => ({ svg: await workspace.drawDiagram() })),
  counts: reading(counts),
  count: reading(count),
  page: reading(page),
  row: reading(row),
  lookup: reading(lookup),
  previewDelete: reading(previewDelete),
  query: { run: query, writes: queryWrites },
  insert: writing(insert),
  link: writing(link),
  update: writing(update),
  duplicate: writing(duplicate),
  delete: writing(deleteRows),
  restore: writing(restore),
  undo: writing(undo),
};

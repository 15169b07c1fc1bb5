import { createHash } from "node:crypto";
import type { QueryForm } from "../../schema/table-definition.js";
import type { Dataset } from "../transfer/dataset.js";
import { History } from "./history.js";
import type { Actions, ProjectView, ReplyOf, RequestOf } from "./protocol.js";

/** A project with its database open. */
export interface OpenedProject {
  readonly name: string;
  readonly database: string;
  readonly dataset: Dataset;
  readonly queries: readonly QueryForm[];
  drawDiagram(): Promise<string>;
}

export interface Workspace extends OpenedProject {
  readonly view: ProjectView;
  readonly revision: string;
  readonly history: History;
}

export type Action<Name extends keyof Actions> = (
  workspace: Workspace,
  request: RequestOf<Name>,
) => Promise<ReplyOf<Name>>;

export function workspaceOf(project: OpenedProject): Workspace {
  const { name, database, dataset, queries } = project;
  const view = { name, database, tables: dataset.definitions, queries };
  const revision = createHash("sha256").update(JSON.stringify(view)).digest("hex").slice(0, 16);
  let diagram: Promise<string> | undefined;
  const drawDiagram = (): Promise<string> => (diagram ??= project.drawDiagram());
  return { ...project, drawDiagram, view, revision, history: new History() };
}

import { LSPErrorCodes, ResponseError } from "vscode-languageserver/node.js";
import { pathTo } from "../../grammar/index.js";
import { diagramOf } from "../diagram/diagram.js";
import { toSvg } from "../diagram/svg.js";
import { modelSql, occurrenceAt, type Analysis, type Cursor } from "../ide/index.js";
import type { Schema } from "../schema/index.js";
import type { CustomRequests, ProjectInfo } from "./requests.js";
import type { Session } from "./session.js";

export function serveCommands({ connection, documents }: Session): void {
  const { workspace } = documents;

  function on<Method extends keyof CustomRequests>(
    method: Method,
    answer: (params: CustomRequests[Method]["params"]) => CustomRequests[Method]["result"],
  ): void {
    connection.onRequest(method, answer);
  }

  function soundSchema(file: string): Schema {
    const analysis = workspace.cursor(file)?.analysis;
    if (analysis?.review) return analysis.schema;
    throw new ResponseError(LSPErrorCodes.RequestFailed, "Correct the schema's errors first.");
  }

  on("dsm/projects", ({ textDocument, position }) => {
    const cursor = textDocument && documents.cursor({ textDocument, position });
    if (cursor) return [describeProject(cursor.analysis, cursor)];
    const saved = workspace.analyses().filter(({ project }) => project.root !== "");
    return saved.map((analysis) => describeProject(analysis));
  });

  on("dsm/sql", ({ file, name }) =>
    modelSql(soundSchema(file), name)
      .map(({ target, sql }) => `-- ${target}\n\n${sql}\n`)
      .join("\n"),
  );

  on("dsm/diagram", ({ file }) => toSvg(diagramOf(soundSchema(file))));
}

function describeProject({ project, schema, review }: Analysis, cursor?: Cursor): ProjectInfo {
  const tables = [...schema.models.keys(), ...schema.views.keys()];
  return {
    root: project.root,
    file: project.files[0]!,
    losses: review?.losses.map(({ message }) => message) ?? [],
    tables,
    current: cursor && namesAt(cursor).find((name) => name !== undefined && tables.includes(name)),
  };
}

/** The declaration that is named at the cursor, and the one around it. */
function namesAt(cursor: Cursor): (string | undefined)[] {
  const symbol = occurrenceAt(cursor)?.symbol;
  const declaration = pathTo(cursor.file.tree, cursor.offset)[1];
  const around = declaration && "name" in declaration ? declaration.name?.text : undefined;
  return [symbol?.owner ? undefined : symbol?.name, around];
}

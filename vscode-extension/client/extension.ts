import { commands, window, workspace, type ExtensionContext } from "vscode";
import { TRUST_GRANTED } from "../../compiler/lsp/requests.js";
import { Dsmc } from "./dsmc.js";
import { compile, compileOnSave, newMigration, openDataEditor } from "./run-commands.js";
import { Server } from "./server.js";
import { DiagramPanel, SqlDocuments } from "./views.js";

let server: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const started = (server = new Server(context.asAbsolutePath("dist/server.js")));
  const dsmc = new Dsmc();
  const sql = new SqlDocuments(started);
  const diagram = new DiagramPanel(started);
  const actions = {
    compile: () => compile(started, dsmc),
    newMigration: () => newMigration(started, dsmc),
    openDataEditor: () => openDataEditor(started, dsmc),
    showSql: () => sql.show(),
    showDiagram: () => diagram.show(),
  };
  context.subscriptions.push(
    dsmc,
    sql,
    diagram,
    workspace.onDidGrantWorkspaceTrust(() => started.sendNotification(TRUST_GRANTED)),
    workspace.onDidSaveTextDocument((document) =>
      compileOnSave(started, dsmc, document).catch(showError),
    ),
    ...Object.entries(actions).map(([name, action]) =>
      commands.registerCommand(`datasmith.${name}`, () => action().catch(showError)),
    ),
  );
  await started.start();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

function showError(error: unknown): void {
  void window.showErrorMessage(error instanceof Error ? error.message : String(error));
}

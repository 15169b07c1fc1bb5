// The commands that only show something. They run none of the project's code.
import {
  EventEmitter,
  Uri,
  ViewColumn,
  window,
  workspace,
  type Disposable,
  type WebviewPanel,
} from "vscode";
import type { CustomRequests } from "../../compiler/lsp/requests.js";
import type { Server } from "./server.js";

const SQL_SCHEME = "datasmith-sql";
const REFRESH_MILLISECONDS = 400;

/** Calls `refresh` when the user pauses in editing a schema. */
function afterEdits(refresh: () => void): Disposable {
  let timer: NodeJS.Timeout | undefined;
  return workspace.onDidChangeTextDocument(({ document }) => {
    if (document.languageId !== "dsm") return;
    clearTimeout(timer);
    timer = setTimeout(refresh, REFRESH_MILLISECONDS);
  });
}

/** Read-only documents with a model's SQL, which follow the schema. */
export class SqlDocuments implements Disposable {
  readonly #server: Server;
  readonly #disposables: Disposable[];

  constructor(server: Server) {
    this.#server = server;
    const changed = new EventEmitter<Uri>();
    this.#disposables = [
      changed,
      workspace.registerTextDocumentContentProvider(SQL_SCHEME, {
        onDidChange: changed.event,
        provideTextDocumentContent: ({ query }) =>
          server
            .ask("dsm/sql", JSON.parse(query) as CustomRequests["dsm/sql"]["params"])
            .catch((error: Error) => `-- ${error.message}\n`),
      }),
      afterEdits(() => {
        for (const { uri } of workspace.textDocuments)
          if (uri.scheme === SQL_SCHEME) changed.fire(uri);
      }),
    ];
  }

  async show(): Promise<void> {
    const project = await this.#server.chooseProject();
    if (!project) return;
    const name =
      project.current ??
      (await window.showQuickPick(project.tables, { placeHolder: "Which model?" }));
    if (name === undefined) return;
    const query = JSON.stringify({ file: project.file, name });
    const uri = Uri.from({ scheme: SQL_SCHEME, path: `/${name}.sql`, query });
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true });
  }

  dispose(): void {
    for (const disposable of this.#disposables) disposable.dispose();
  }
}

export class DiagramPanel implements Disposable {
  readonly #server: Server;
  readonly #listener: Disposable;
  #panel: WebviewPanel | undefined;
  #file = "";

  constructor(server: Server) {
    this.#server = server;
    // While the schema has errors, the last picture stays.
    this.#listener = afterEdits(() => void this.#refresh().catch(() => undefined));
  }

  async show(): Promise<void> {
    const project = await this.#server.chooseProject();
    if (!project) return;
    const svg = await this.#server.ask("dsm/diagram", { file: project.file });
    this.#file = project.file;
    if (!this.#panel) {
      const placement = { viewColumn: ViewColumn.Beside, preserveFocus: true };
      this.#panel = window.createWebviewPanel("datasmith.diagram", "Schema Diagram", placement);
      this.#panel.onDidDispose(() => (this.#panel = undefined));
    }
    this.#panel.webview.html = page(svg);
    this.#panel.reveal(undefined, true);
  }

  async #refresh(): Promise<void> {
    if (!this.#panel) return;
    const svg = await this.#server.ask("dsm/diagram", { file: this.#file });
    if (this.#panel) this.#panel.webview.html = page(svg);
  }

  dispose(): void {
    this.#listener.dispose();
    this.#panel?.dispose();
  }
}

function page(svg: string): string {
  return `<!doctype html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
  body { --diagram-surface: var(--vscode-editor-background); --diagram-accent: var(--vscode-textLink-foreground); }
  label { position: fixed; top: 8px; right: 16px; }
  body:has(input:checked) svg { max-width: 100%; height: auto; }
  svg { margin-top: 24px; }
</style>
<label><input type="checkbox" checked> Fit to width</label>
${svg}`;
}

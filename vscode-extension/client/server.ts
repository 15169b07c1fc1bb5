import { window, workspace, type TextDocument } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node.js";
import type {
  CustomRequests,
  InitializationOptions,
  ProjectInfo,
} from "../../compiler/lsp/requests.js";

/** The bundled language server, and what the commands ask of it. */
export class Server extends LanguageClient {
  constructor(module: string) {
    super(
      "datasmith",
      "DataSmith Language Server",
      { module, transport: TransportKind.stdio },
      {
        // Other schemes, such as git's, show old versions, which would be checked out of context.
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "dsm" })),
        initializationOptions: (): InitializationOptions => ({ trusted: workspace.isTrusted }),
      },
    );
  }

  ask<Method extends keyof CustomRequests>(
    method: Method,
    params: CustomRequests[Method]["params"],
  ): Promise<CustomRequests[Method]["result"]> {
    return this.sendRequest(method, params);
  }

  async projectOf(document: TextDocument): Promise<ProjectInfo | undefined> {
    const [project] = await this.ask("dsm/projects", {
      textDocument: { uri: document.uri.toString() },
    });
    return project;
  }

  /** The active file's project, else the only one, else the one that the user picks. */
  async chooseProject(): Promise<ProjectInfo | undefined> {
    const editor = window.activeTextEditor;
    const place =
      editor?.document.languageId === "dsm"
        ? this.code2ProtocolConverter.asTextDocumentPositionParams(
            editor.document,
            editor.selection.active,
          )
        : {};
    const projects = await this.ask("dsm/projects", place);
    if (projects.length === 0)
      throw new Error("There is no .dsm file here. Start with `npx dsmc init`.");
    if (projects.length === 1) return projects[0];
    const items = projects.map((project) => ({
      label: workspace.asRelativePath(project.file),
      project,
    }));
    return (await window.showQuickPick(items, { placeHolder: "Which project?" }))?.project;
  }
}

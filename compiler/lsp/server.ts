import {
  CodeActionKind,
  createConnection,
  TextDocumentSyncKind,
  type InitializeParams,
  type ServerCapabilities,
} from "vscode-languageserver/node.js";
import { Workspace } from "../ide/index.js";
import { nodeHost } from "../project/node-host.js";
import { serveCommands } from "./commands.js";
import { diagnosticsPublisher } from "./diagnostics.js";
import { Documents, pathOf } from "./documents.js";
import { serveEditing } from "./editing.js";
import { semanticLegend, serveReading } from "./reading.js";
import { TRUST_GRANTED, type InitializationOptions } from "./requests.js";
import type { Session } from "./session.js";
import { serveTyping } from "./typing.js";
import { watchDisk, watchThroughClient } from "./watch.js";

const capabilities: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ["@", ".", ":", "(", "["] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: semanticLegend, full: true },
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** Speaks the Language Server Protocol until the client says `exit` or closes the input. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = createConnection(input, output);
  const documents = new Documents(connection, new Workspace(nodeHost), () => publishSoon());
  const publishSoon = diagnosticsPublisher(connection, documents);

  connection.onInitialize((params) => {
    const options = (params.initializationOptions ?? {}) as InitializationOptions;
    const { completionItem } = params.capabilities.textDocument?.completion ?? {};
    const session: Session = {
      connection,
      documents,
      hasSnippets: completionItem?.snippetSupport === true,
      isTrusted: options.trusted !== false,
    };
    connection.onNotification(TRUST_GRANTED, () => void (session.isTrusted = true));
    serveTyping(session);
    serveReading(session);
    serveEditing(session);
    serveCommands(session);
    connection.onInitialized(() => followFolders(session, params, publishSoon));
    return { capabilities, serverInfo: { name: "dsmc" } };
  });
  connection.listen();
}

function followFolders(
  { connection, documents: { workspace } }: Session,
  { capabilities: client, workspaceFolders, rootUri }: InitializeParams,
  publishSoon: () => void,
): void {
  const clientWatches = client.workspace?.didChangeWatchedFiles?.dynamicRegistration;
  const watch = (clientWatches ? watchThroughClient : watchDisk)(connection, (path) => {
    workspace.changedOnDisk(path);
    publishSoon();
  });
  const uris = new Set(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));

  function update(): void {
    const folders = [...uris].filter((uri) => uri.startsWith("file:")).map(pathOf);
    workspace.setFolders(folders);
    watch(folders);
    publishSoon();
  }

  update();
  if (!client.workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    for (const { uri } of removed) uris.delete(uri);
    for (const { uri } of added) uris.add(uri);
    update();
  });
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node.js";
import { commandPath, until } from "./command.js";

/** An editor's side of the protocol, talking to a real `dsmc lsp --stdio`. */
export async function startServer(folder, { capabilities = {}, options, nodeArguments = [] } = {}) {
  const command = [...nodeArguments, await commandPath(), "lsp", "--stdio"];
  const child = spawn(process.execPath, command, { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const published = new Map();
  const buffers = new Map();
  const messages = [];
  const registrations = [];
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    published.set(params.uri, params);
    client.onPublish?.(params);
  });
  connection.onNotification("window/showMessage", ({ message }) => messages.push(message));
  connection.onNotification("window/logMessage", ({ message }) => console.error(message));
  connection.onRequest("client/registerCapability", (params) => {
    registrations.push(...params.registrations);
  });
  connection.listen();

  const uri = (name) =>
    name.startsWith("untitled:") ? name : pathToFileURL(join(folder, name)).href;
  const client = {
    child,
    uri,
    messages,
    registrations,
    request: (method, params) => connection.sendRequest(method, params),
    notify: (method, params) => connection.sendNotification(method, params),

    open(name, text) {
      buffers.set(name, { text, version: 1 });
      const textDocument = { uri: uri(name), languageId: "dsm", version: 1, text };
      return client.notify("textDocument/didOpen", { textDocument });
    },

    /** Replaces the first `before` in an open buffer, as one incremental change. */
    replace(name, before, after) {
      const buffer = buffers.get(name);
      const start = buffer.text.indexOf(before);
      const end = start + before.length;
      const range = { start: positionOf(buffer.text, start), end: positionOf(buffer.text, end) };
      buffer.text = buffer.text.slice(0, start) + after + buffer.text.slice(end);
      return client.notify("textDocument/didChange", {
        textDocument: { uri: uri(name), version: ++buffer.version },
        contentChanges: [{ range, text: after }],
      });
    },

    close: (name) => client.notify("textDocument/didClose", { textDocument: { uri: uri(name) } }),

    /** The parameters for a request at the `‸` of `marked`, which is a part of an open buffer. */
    at(name, marked) {
      const { text } = buffers.get(name);
      const offset = text.indexOf(marked.replace("‸", "")) + marked.indexOf("‸");
      return { textDocument: { uri: uri(name) }, position: positionOf(text, offset) };
    },

    /** Waits until a file's diagnostics have exactly these codes, and gives them. */
    async diagnostics(name, ...codes) {
      const latest = () => published.get(uri(name))?.diagnostics;
      const matches = () =>
        latest()
          ?.map(({ code }) => code)
          .join() === codes.join();
      await until(matches, `[${codes}] in ${name}`).catch((error) => {
        throw new Error(`${error.message} It has ${JSON.stringify(latest())}`);
      });
      return latest();
    },

    /** Gives the exit status. */
    async stop() {
      const exited = once(child, "exit");
      await client.request("shutdown");
      await client.notify("exit");
      connection.dispose();
      return (await exited)[0];
    },
  };

  await client.request("initialize", {
    processId: process.pid,
    capabilities,
    initializationOptions: options,
    workspaceFolders: [{ uri: pathToFileURL(folder).href, name: "test" }],
  });
  await client.notify("initialized", {});
  return client;
}

function positionOf(text, offset) {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1).length };
}

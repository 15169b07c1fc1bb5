import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { EditorServer } from "../../tools/editor/server/index.js";
import { Failure } from "../failure.js";
import { locateProject } from "../load-project.js";
import { reportError } from "../report-error.js";
import { isInteractive, note } from "../terminal.js";
import { watchProject } from "../watch.js";
import { ProjectFollower } from "./editor-project.js";
import type { DatasetOptions } from "./open-dataset.js";

interface Options extends DatasetOptions {
  readonly port?: number;
  readonly open: boolean;
}

export async function run(options: Options): Promise<never> {
  const { root } = locateProject(options.schema);
  const server = new EditorServer({
    port: options.port ?? 0,
    readOnly: options.readOnly === true,
    // The build puts the page beside the command's bundle.
    assets: fileURLToPath(new URL("editor", import.meta.url)),
    onError: reportError,
  });
  let address: string | undefined = await server.listen().catch((error: NodeJS.ErrnoException) => {
    // Windows says the second of the ports that it reserves.
    if (error.code !== "EADDRINUSE" && error.code !== "EACCES") throw error;
    const state = error.code === "EACCES" ? "reserved" : "in use";
    throw new Failure(
      `Port ${options.port} is ${state}. Give another with --port, or leave it out.`,
    );
  });
  const follower = new ProjectFollower(server, options);
  return watchProject(root, async (alsoWatch) => {
    await follower.reload(alsoWatch);
    if (address === undefined) return;
    note(`The data editor is ready${options.readOnly ? ", read-only" : ""}:`);
    // Not through `print`, which would mask the token as it does a database's.
    process.stdout.write(`${address}\n`);
    if (options.open && isInteractive()) openInBrowser(address);
    address = undefined;
  });
}

/** Where there is no browser to open, the printed address serves. */
function openInBrowser(address: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ["open"],
    win32: ["rundll32", "url.dll,FileProtocolHandler"],
  };
  const [command = "xdg-open", ...args] = openers[process.platform] ?? [];
  spawn(command, [...args, address], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { getOwn } from "../../../../runtime/for-compiler.js";
import { actions, writes } from "../actions/index.js";
import type { EditorState, Obstacle } from "../protocol.js";
import { Refused, refusedFor } from "../refused.js";
import { workspaceOf, type OpenedProject, type Workspace } from "../workspace.js";
import { readBody } from "./body.js";
import { Events } from "./events.js";
import { admit, LOOPBACK, SAFETY_HEADERS } from "./guard.js";
import { loadAssets, type Asset } from "./page.js";
import { sendPicture } from "./picture.js";
import { receiveImport, sendExport } from "./transfer.js";

/** The body comes unchecked: each action looks at what it takes from it. */
type AnyAction = (workspace: Workspace, body: unknown) => Promise<unknown>;

export interface EditorOptions {
  readonly port: number;
  readonly readOnly: boolean;
  /** The folder with the page's bundle. */
  readonly assets: string;
  /** For a fault of the editor's own. */
  readonly onError: (error: unknown) => void;
}

/** Serves one project after another, as its schema is edited. */
export class EditorServer {
  readonly #options: EditorOptions;
  readonly #token = randomBytes(24).toString("base64url");
  readonly #events = new Events();
  readonly #server = createServer((request, response) => void this.#answer(request, response));
  #assets = new Map<string, Asset>();
  #workspace: Workspace | undefined;
  #obstacle: Obstacle | undefined;
  #stopListening: (() => void) | undefined;

  constructor(options: EditorOptions) {
    this.#options = options;
  }

  /** Gives the page's address, with its token. */
  async listen(): Promise<string> {
    this.#assets = await loadAssets(this.#options.assets, this.#token);
    await once(this.#server.listen(this.#options.port, LOOPBACK), "listening");
    const { port } = this.#server.address() as AddressInfo;
    return `http://${LOOPBACK}:${port}/?token=${this.#token}`;
  }

  show(project: OpenedProject): void {
    this.#replace(workspaceOf(project), undefined);
    this.#stopListening = project.dataset.db.onChange(() => this.#events.send("rows"));
  }

  showObstacle(obstacle: Obstacle): void {
    this.#replace(undefined, obstacle);
  }

  #replace(workspace: Workspace | undefined, obstacle: Obstacle | undefined): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#workspace = workspace;
    this.#obstacle = obstacle;
    this.#events.send("state");
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) response.setHeader(name, value);
    try {
      await this.#route(admit(request, this.#token), request, response);
    } catch (error) {
      const hasLeft = request.socket.destroyed;
      const refused = refusedFor(error);
      if (!refused && !hasLeft) this.#options.onError(error);
      // A download that is cut short must not look whole.
      if (response.headersSent) return void response.destroy();
      const { status, refusal } =
        refused ?? new Refused(500, "The editor failed. Its terminal says why.");
      sendJson(response, status, refusal);
      request.resume();
    }
  }

  async #route(url: URL, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const asset = request.method === "GET" ? this.#assets.get(url.pathname) : undefined;
    if (asset)
      return void response.writeHead(200, { "content-type": asset.type }).end(asset.content);
    switch (`${request.method} ${url.pathname}`) {
      case "GET /events":
        return this.#events.subscribe(response);
      case "GET /export":
        return sendExport(this.#workspaceFor(url), url, response);
      case "GET /picture":
        return sendPicture(this.#workspaceFor(url), url, response);
      case "POST /import":
        this.#assertWritable();
        return receiveImport(this.#workspaceFor(url), url, request, response);
      case "POST /api/state":
        return sendJson(response, 200, this.#state());
    }
    const name = request.method === "POST" ? /^\/api\/(\w+)$/.exec(url.pathname)?.[1] : undefined;
    const action = name && (getOwn(actions, name) as AnyAction | undefined);
    if (!action) throw new Refused(404, "There is nothing at this address.");
    const body = await readBody(request);
    const workspace = this.#workspaceFor(url);
    if (writes(name, workspace, body)) this.#assertWritable();
    sendJson(response, 200, await action(workspace, body));
  }

  #state(): EditorState {
    const { revision, view: project } = this.#workspace ?? {};
    return { readOnly: this.#options.readOnly, revision, project, obstacle: this.#obstacle };
  }

  #workspaceFor(url: URL): Workspace {
    const workspace = this.#workspace;
    if (!workspace)
      throw new Refused(503, this.#obstacle?.title ?? "The database is not open yet.");
    const revision = url.searchParams.get("revision") ?? workspace.revision;
    if (revision !== workspace.revision)
      throw new Refused(409, "The schema has changed. Try again.");
    return workspace;
  }

  #assertWritable(): void {
    if (this.#options.readOnly) throw new Refused(403, "The editor was started with --read-only.");
  }
}

function sendJson(response: ServerResponse, status: number, value: unknown): void {
  response.writeHead(status, { "content-type": "application/json; charset=utf-8" });
  response.end(JSON.stringify(value));
}

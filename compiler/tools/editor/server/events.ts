import type { ServerResponse } from "node:http";
import type { EditorEvent } from "../protocol.js";

/** However fast rows change, a page is asked to look again only this often. */
const GATHER_MILLISECONDS = 150;

/** Server-sent events, which say only that something has changed. */
export class Events {
  readonly #pages = new Set<ServerResponse>();
  readonly #due = new Set<EditorEvent>();

  subscribe(response: ServerResponse): void {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("retry: 1000\n\n");
    this.#pages.add(response);
    response.on("close", () => this.#pages.delete(response));
  }

  send(event: EditorEvent): void {
    if (this.#due.size === 0) setTimeout(() => this.#flush(), GATHER_MILLISECONDS).unref();
    this.#due.add(event);
  }

  #flush(): void {
    const text = [...this.#due].map((event) => `data: ${event}\n\n`).join("");
    this.#due.clear();
    for (const page of this.#pages) page.write(text);
  }
}

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { json } from "node:stream/consumers";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

/**
 * Serves a folder on loopback, with no special headers. A route maps the start of a path to another
 * folder or file, or to a function that answers a request's JSON. `requests` has each path asked for.
 */
export async function serve(folder, routes = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const path = pathname.replace(/\/$/, "/index.html");
    requests.push(path);
    const [start, target] = Object.entries(routes).find(([each]) => path.startsWith(each)) ?? [
      "",
      folder,
    ];
    try {
      const body =
        typeof target === "function"
          ? await target(request.method === "POST" ? await json(request) : undefined, response)
          : await readFile(join(target, path.slice(start.length)));
      response.setHeader("content-type", TYPES[extname(path)] ?? "application/octet-stream");
      response.end(body);
    } catch (error) {
      response.writeHead(error.code === "ENOENT" ? 404 : 500).end(error.message);
    }
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}

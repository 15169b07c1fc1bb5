import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { Refused } from "../refused.js";

export const LOOPBACK = "127.0.0.1";

export const SAFETY_HEADERS: Readonly<Record<string, string>> = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

/**
 * Lets in only the editor's own page. The token is in no cookie, since a browser would send that to
 * every other port of this host too.
 */
export function admit(request: IncomingMessage, token: string): URL {
  const { host = "", origin } = request.headers;
  const port = request.socket.localPort === 80 ? "" : `:${request.socket.localPort}`;
  // Any other name means that someone's DNS has been pointed here.
  if (host !== `${LOOPBACK}${port}` && host.toLowerCase() !== `localhost${port}`) {
    throw new Refused(403, "The editor answers only to its own address.");
  }
  const own = `http://${host.toLowerCase()}`;
  if (origin !== undefined && origin !== own) {
    throw new Refused(403, "The editor answers only to its own page.");
  }
  if (!request.url?.startsWith("/")) throw new Refused(400, "The request names no path.");
  const url = new URL(own + request.url);
  const [given, wanted] = [Buffer.from(url.searchParams.get("token") ?? ""), Buffer.from(token)];
  if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) {
    throw new Refused(401, "Open the whole address that `dsmc editor` printed, with its token.");
  }
  return url;
}

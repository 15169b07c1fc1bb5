import type { Connection, Position } from "vscode-languageserver/node.js";
import type { Cursor } from "../ide/index.js";
import type { Documents } from "./documents.js";

/** What the handlers share, once the client has said what it can do. */
export interface Session {
  readonly connection: Connection;
  readonly documents: Documents;
  readonly hasSnippets: boolean;
  isTrusted: boolean;
}

interface Params {
  readonly textDocument: { readonly uri: string };
  readonly position?: Position;
}

/** A handler for a request about a document. One that the server does not know has no answer. */
export function atCursor<P extends Params, Result>(
  { documents }: Session,
  answer: (cursor: Cursor, params: P) => Result | undefined,
): (params: P) => Result | null {
  return (params) => {
    const cursor = documents.cursor(params);
    return (cursor && answer(cursor, params)) ?? null;
  };
}

// The requests that the server adds to the protocol, for the VS Code extension's commands.

export interface DocumentPosition {
  readonly textDocument: { readonly uri: string };
  readonly position: { readonly line: number; readonly character: number };
}

export interface ProjectInfo {
  readonly root: string;
  /** One of its files, which is how the command is told of the project. */
  readonly file: string;
  /** The data that a migration recorded now would destroy. */
  readonly losses: readonly string[];
  /** Its models and views. */
  readonly tables: readonly string[];
  /** The one of them that the position is in or names. */
  readonly current?: string | undefined;
}

export interface CustomRequests {
  /** The project of a document, or without one every project that is saved. */
  "dsm/projects": { params: Partial<DocumentPosition>; result: ProjectInfo[] };
  "dsm/sql": { params: { readonly file: string; readonly name: string }; result: string };
  "dsm/diagram": { params: { readonly file: string }; result: string };
}

export interface InitializationOptions {
  /** When false, no code of the workspace is run: Prettier's settings are not read. */
  readonly trusted?: boolean;
}

/** A notification. A restart would refuse the commands that come meanwhile. */
export const TRUST_GRANTED = "dsm/trustGranted";

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { repositoryRoot } from "../support/scratch.js";

export const RELEASES = join(repositoryRoot, "fixtures/releases");

export const STORED = ["sqlite:game.sqlite", "json:save", "assets:content"];

/** Calls `work` with a frozen project's own program, and a database opened by its generated code. */
export async function withRelease(folder, url, work, options = {}) {
  const load = (path) => import(pathToFileURL(join(folder, path)).href);
  const [program, { connect }] = await Promise.all(["program.ts", "generated/index.ts"].map(load));
  const { encryption } = program;
  await using db = await connect(url, { baseDirectory: folder, encryption, ...options });
  return await work(program, db);
}

/** Node's own printing keeps bigints, dates and bytes apart from text. */
export function printed(value) {
  return `${inspect(value, { depth: null, compact: false })}\n`;
}

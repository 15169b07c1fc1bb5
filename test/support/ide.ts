import { basename, join } from "node:path";
import { applyEdits } from "../../compiler/ide/edits.js";
import { Workspace } from "../../compiler/ide/index.js";
import { migrationFiles } from "../../compiler/migration-planner/index.js";
import { nodeHost } from "../../compiler/project/node-host.js";
import { check, planMigration } from "./compiler.js";
import { scratchFolder } from "./scratch.js";
import { schemasIn } from "./syntax.js";

export const CURSOR = "‸";
export const shop = schemasIn("editor");

/** The files of a first migration for these schema files. */
export function firstMigration(files) {
  const { schema } = check(Object.entries(files).map(([path, text]) => ({ path, text })));
  const written = migrationFiles(planMigration(schema, []));
  return Object.fromEntries(written.map(({ path, text }) => [`migrations/1_first/${path}`, text]));
}

const sessions = new Map();

/** One workspace serves every case with the same files, so that only what differs is read again. */
function sessionFor(names, onDisk) {
  const key = JSON.stringify([names, onDisk]);
  if (!sessions.has(key)) {
    sessions.set(key, { folder: scratchFolder(onDisk), workspace: new Workspace(nodeHost) });
  }
  return sessions.get(key);
}

/** Opens buffers in a folder that holds `onDisk`, and gives the cursor that one of them marks. */
export function cursorIn(buffers, onDisk) {
  const { folder, workspace } = sessionFor(Object.keys(buffers), onDisk);
  for (const [name, text] of Object.entries(buffers)) {
    workspace.setBuffer(join(folder, name), text.replace(CURSOR, ""));
  }
  const [name, text] = Object.entries(buffers).find(([, each]) => each.includes(CURSOR));
  return workspace.cursor(join(folder, name), text.indexOf(CURSOR));
}

/** The shop, with the cursor put where `marked` has it. */
export function shopAt(marked, files = shop) {
  const plain = marked.replace(CURSOR, "");
  const name = Object.keys(files).find((each) => files[each].includes(plain));
  return { ...files, [name]: files[name].replace(plain, marked) };
}

/** The project's files by name, after the edits. */
export function edited({ analysis }, edits) {
  const entries = [...analysis.trees].map(([path, { source }]) => {
    const own = edits.filter(({ location }) => location.file === path);
    return [basename(path), applyEdits(source.text, own)];
  });
  return Object.fromEntries(entries);
}

/** Enough plain models to make a project large, so that edits to it are answered with drafts. */
export const ballast = Array.from(
  { length: 160 },
  (_, n) => `model Spare${n} { id: int @id }`,
).join("\n");

import type { Snapshot } from "../../snapshot/index.js";
import { snapshotFault } from "./snapshot-fault.js";

export const SNAPSHOT_FILE = "snapshot.json";
export const SNAPSHOT_VERSION = 2;
const LINE_WIDTH = 100;

export interface SnapshotFile {
  /** The migrations that this one was planned on top of. */
  readonly parents: readonly string[];
  readonly snapshot: Snapshot;
}

type Content = Snapshot & Pick<SnapshotFile, "parents">;

export function writeSnapshotFile({ parents, snapshot }: SnapshotFile): string {
  const types = snapshot.types.length > 0 ? snapshot.types : undefined;
  return `${layOut({ version: versionFor(snapshot), parents, ...snapshot, types }, "", 0)}\n`;
}

/** The oldest that can hold it, so that earlier releases read all that they would not misread. */
function versionFor({ types }: Snapshot): number {
  return types.some(({ variants }) => variants) ? 2 : 1;
}

/** `fault` completes the sentence "The snapshot ...". */
export function readSnapshotFile(text: string): SnapshotFile | { readonly fault: string } {
  let content: unknown;
  try {
    content = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    const unmerged = /^<{7} /m.test(text);
    return { fault: unmerged ? "holds the marks of an unfinished merge" : "is not valid JSON" };
  }
  const { version } = (content ?? {}) as { version?: unknown };
  if (typeof version === "number" && version > SNAPSHOT_VERSION) {
    return { fault: `has format version ${version}, which needs a newer dsmc` };
  }
  const isKnown = Number.isInteger(version) && (version as number) >= 1;
  const fault = isKnown ? snapshotFault(content) : "has no format version";
  if (fault !== undefined) return { fault };
  const { parents, enums, types = [], tables, views } = content as Content;
  return { parents, snapshot: { enums, types, tables, views } };
}

/** JSON with whatever fits on one line kept there, so that a column is a line in a diff. */
function layOut(value: unknown, indent: string, used: number): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const inner = `${indent}  `;
  const items = entries.map(([key, item]) => {
    const label = isList ? "" : `${JSON.stringify(key)}: `;
    return label + layOut(item, inner, label.length);
  });
  const [open, close] = isList ? ["[", "]"] : ["{", "}"];
  const padding = isList || items.length === 0 ? "" : " ";
  const line = open + padding + items.join(", ") + padding + close;
  if (!line.includes("\n") && indent.length + used + line.length < LINE_WIDTH) return line;
  return `${open}\n${items.map((item) => inner + item).join(",\n")}\n${indent}${close}`;
}

import { isRecord } from "../util/objects.js";
import { ANY_TABLE } from "./change-feed.js";
import type { Change } from "./operation.js";

const OPERATIONS: readonly unknown[] = ["insert", "update", "upsert", "delete", "unknown"];

/** What one process tells the others. It holds names and counts, and never a row's values. */
export interface ChangeMessage {
  readonly sender?: unknown;
  readonly changes: readonly Change[];
}

export function writeMessage(message: ChangeMessage): string {
  return JSON.stringify(message);
}

/** Anybody may send one: other text is a table's name, and no text stands for every table. */
export function readMessage(text: string): ChangeMessage {
  if (!text.startsWith("{")) return unknownWrite(text || ANY_TABLE);
  try {
    const { sender, changes } = JSON.parse(text) as Record<string, unknown>;
    if (Array.isArray(changes) && changes.every(isChange)) return { sender, changes };
  } catch {
    // It still says that something has changed.
  }
  return unknownWrite(ANY_TABLE);
}

function unknownWrite(table: string): ChangeMessage {
  return { changes: [{ table, operation: "unknown" }] };
}

function isChange(value: unknown): value is Change {
  if (!isRecord(value) || typeof value.table !== "string") return false;
  const { operation, count = 0 } = value;
  return OPERATIONS.includes(operation) && typeof count === "number";
}

import { useState } from "preact/hooks";
import type { Key, ShownRow } from "../../protocol.js";
import type { Table } from "../project.js";
import { useReply } from "../use-reply.js";

export interface StoredRow {
  readonly row: ShownRow | undefined;
  readonly failure: string | undefined;
  /** Fetches an encrypted field's value, which the server sends only when asked. */
  readonly reveal: (field: string) => void;
}

export function useStoredRow(table: Table, key: Key): StoredRow {
  const [revealed, setRevealed] = useState<readonly string[]>([]);
  const { value, failure } = useReply("row", { table: table.name, key, reveal: revealed });
  return { row: value, failure, reveal: (field) => setRevealed([...revealed, field]) };
}

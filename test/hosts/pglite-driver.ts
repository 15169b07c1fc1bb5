// A driver for PGlite, written against `dsmc/driver` alone. It uses PGlite's wire protocol, since
// its `query` parses values and drops the command tag.
import { messages, protocol, type PGlite } from "@electric-sql/pglite";
import type { CustomDriver, DriverResult } from "dsmc/driver";

const { serialize } = protocol;

export function pgliteDriver(pglite: PGlite): CustomDriver {
  async function send(...parts: Uint8Array[]): Promise<DriverResult[]> {
    const answer = await pglite.execProtocol(Buffer.concat(parts));
    const results: DriverResult[] = [];
    let columns: DriverResult["columns"] = [];
    let rows: (string | null)[][] = [];
    for (const message of answer.messages) {
      if (message instanceof messages.RowDescriptionMessage) {
        columns = message.fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
      } else if (message instanceof messages.DataRowMessage) {
        rows.push(message.fields);
      } else if (message instanceof messages.CommandCompleteMessage) {
        results.push({ columns, rows, tag: message.text });
        [columns, rows] = [[], []];
      }
    }
    return results;
  }

  const script = (sql: string): Promise<DriverResult[]> => send(serialize.query(sql));

  return {
    dialect: "postgres",
    maxConnections: 1,
    async connect() {
      await pglite.waitReady;
      return {
        script,
        async query(text, values) {
          const [result] = await send(
            serialize.parse({ text }),
            serialize.bind({ values: [...values] }),
            serialize.describe({ type: "P" }),
            serialize.execute({}),
            serialize.sync(),
          );
          return result!;
        },
        // PGlite has one session, which outlives the connection.
        async close() {
          await script("rollback");
          await script("discard all");
        },
      };
    },
  };
}

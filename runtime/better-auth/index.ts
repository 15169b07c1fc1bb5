// `dsmc/better-auth`. It uses only the public calls, so it runs wherever `dsmc/runtime` does.
import { createAdapterFactory, type CustomAdapter } from "better-auth/adapters";
import type { BetterAuthOptions, DBAdapter } from "better-auth/types";
import { calls, type AuthDatabase } from "./calls.js";
import { schemaText } from "./schema-text.js";

/**
 * Keeps better-auth's rows in the models of its names: `db.user`, `db.session` and so on.
 *
 * @example
 * export const auth = betterAuth({ database: dsmcAdapter(db) });
 */
export function dsmcAdapter(db: AuthDatabase): (options: BetterAuthOptions) => DBAdapter {
  return (options) =>
    createAdapterFactory({
      config: {
        adapterId: "dsmc",
        adapterName: "DataSmith",
        supportsJSON: true,
        supportsArrays: true,
        transaction: (work) => db.transaction((tx) => work(dsmcAdapter(tx)(options))),
      },
      adapter: (names) => ({
        ...(calls(db, names) as unknown as CustomAdapter),
        createSchema: async ({ tables, file }) => ({
          code: schemaText(tables, options),
          path: file ?? "auth.dsm",
          overwrite: true,
        }),
      }),
    })(options);
}

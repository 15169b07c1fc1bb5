import type * as Mysql2 from "mysql2";
import { ConnectionError } from "../../errors.js";

export type Library = Pick<typeof Mysql2, "createConnection" | "TypedParameter">;

/** mysql2 is an optional peer, so nothing imports more than its types ahead of time. */
export async function loadLibrary(): Promise<Library> {
  try {
    return (await import("mysql2")).default;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw cause;
    throw new ConnectionError("MySQL and MariaDB need the package mysql2: npm install mysql2", {
      cause,
    });
  }
}

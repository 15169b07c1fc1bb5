import { ConnectionError } from "../errors.js";
import type { Driver, DriverOptions } from "./driver.js";

/** A driver's package is loaded only when its URL is used. */
export async function openDriver(url: string, options: DriverOptions = {}): Promise<Driver> {
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(url)?.[1]?.toLowerCase();
  switch (scheme) {
    case "sqlite":
      return (await import("./sqlite/open.js")).openFile(url.slice("sqlite:".length), options);
    case "memory":
      return (await import("./sqlite/open.js")).openMemory(options);
    case "postgres":
    case "postgresql":
      return (await import("./postgres/driver.js")).openPostgres(url, options);
    default: {
      // The rest of the URL may hold a password.
      const problem = scheme ? `There is no backend for "${scheme}:"` : "The URL names no backend";
      throw new ConnectionError(`${problem}. Use sqlite:PATH, postgres://… or memory:.`);
    }
  }
}

// The only way into this folder for code that every program loads: Kysely takes long to load.
import { platform } from "../contracts/platform.js";
import { QueryError } from "../errors.js";
import type * as Bridge from "./index.js";

let bridge: typeof Bridge | undefined;
let load: (() => unknown) | undefined;

/** Where the host cannot load Kysely at the moment when it is wanted, that is done beforehand. */
export async function prepareKysely(isWanted = true): Promise<void> {
  load ??= platform.kyselyLoader();
  if (!load && isWanted) bridge ??= await import("./index.js");
}

export function kyselyBridge(): typeof Bridge {
  bridge ??= load?.() as typeof Bridge | undefined;
  if (bridge) return bridge;
  throw new QueryError("db.kysely and Kysely expressions need connect() without `kysely: false`.");
}

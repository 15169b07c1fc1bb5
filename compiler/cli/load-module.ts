import { messageOf } from "../../runtime/errors.js";
import { Failure } from "./failure.js";
import { displayPath } from "./terminal.js";

/** Imports a user's TypeScript, on any Node. */
export async function loadModule(path: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import("jiti");
  try {
    return await createJiti(path, { fsCache: false, interopDefault: false }).import(path);
  } catch (error) {
    throw new Failure(`Cannot load ${displayPath(path)}: ${messageOf(error)}`);
  }
}

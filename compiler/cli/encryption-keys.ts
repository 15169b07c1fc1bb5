import { loadKeyRing, type EncryptionKeys } from "../../runtime/for-commands.js";
import { Failure } from "./failure.js";

export const KEYS_VARIABLE = "DSM_ENCRYPTION_KEYS";
export const KEYS_FORMAT = "id:base64,id:base64 with the current key first";

/** No message quotes the variable, where a key may stand in place of an id. */
export async function keysFromEnvironment(): Promise<EncryptionKeys | undefined> {
  const entries = (process.env[KEYS_VARIABLE] ?? "").split(",").filter((entry) => entry.trim());
  const keys = new Map<string, string>();
  for (const [index, entry] of entries.entries()) {
    const [id = "", key = "", extra] = entry.split(":").map((part) => part.trim());
    const subject = `Entry ${index + 1} of ${KEYS_VARIABLE}`;
    const ring = await loadKeyRing({ keys: { [id]: key }, current: id }).catch(() => undefined);
    if (extra !== undefined || !ring) {
      throw new Failure(
        `${subject} is not an id, a colon and 32 bytes in base64. Write ${KEYS_FORMAT}.`,
      );
    }
    if (keys.has(id)) throw new Failure(`${subject} has the id of an earlier one.`);
    keys.set(id, key);
  }
  const [current] = keys.keys();
  return current === undefined ? undefined : { keys: Object.fromEntries(keys), current };
}

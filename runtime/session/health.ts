import type { Catalog } from "../catalog/catalog.js";
import type { Driver, DriverHealth } from "../contracts/driver.js";
import type { DataError } from "../errors.js";
import { abandonAfter } from "../util/deadline.js";
import { translateError } from "./translate-error.js";

interface Asked {
  /** The kind of database, such as `sqlite`. */
  readonly target: string;
  /** How long the answer took. */
  readonly milliseconds: number;
}

export type Health =
  | (Asked & DriverHealth & { readonly ok: true })
  | (Asked & { readonly ok: false; readonly error: DataError });

export async function checkHealth(
  catalog: Catalog,
  lockTimeout: number,
  openDriver: () => Driver,
): Promise<Health> {
  const start = performance.now();
  const asked = (): Asked => ({
    target: catalog.dialect.name,
    milliseconds: performance.now() - start,
  });
  try {
    const silence = `The database did not answer in ${lockTimeout} ms.`;
    const answer = await abandonAfter(lockTimeout, silence, openDriver().health());
    return { ok: true, ...asked(), ...answer };
  } catch (error) {
    return { ok: false, ...asked(), error: translateError(catalog, error) };
  }
}

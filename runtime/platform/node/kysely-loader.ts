import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { QueryError } from "../../errors.js";

/**
 * `db.kysely` is a plain property, so only `require` can load it on demand. That gives the same
 * copy of Kysely as the program's own `import` only in the package as installed, on plain Node: a
 * bundle has its own, and tools such as tsx, Jest and Yarn's PnP take `require` over.
 */
export function kyselyLoader(): (() => unknown) | undefined {
  const here: string | undefined = import.meta.url;
  if (!here?.startsWith("file:") || !import.meta.resolve || process.versions.pnp) return undefined;
  const path = fileURLToPath(new URL(["..", "lib", "dsmc-kysely.js"].join("/"), here));
  const load = createRequire(here);
  const isPlain = Object.keys(load.extensions).join() === ".js,.json,.node";
  if (!isPlain || !process.features.require_module || !existsSync(path)) return undefined;
  return () => {
    const library = fileURLToPath(import.meta.resolve("kysely"));
    try {
      // By itself first: a module that failed to link would fail for good.
      load(library);
    } catch (cause) {
      throw new QueryError(
        'Kysely is still being loaded by an import() elsewhere. Put `import "kysely"` at the top of the program.',
        { cause },
      );
    }
    return load(path);
  };
}

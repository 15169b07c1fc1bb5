import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as jiti from "jiti";
import { messageOf } from "../../runtime/for-compiler.js";
import * as runtime from "../../runtime/index.js";
import { Failure } from "./failure.js";
import { displayPath } from "./terminal.js";

export type Exports = Record<string, unknown>;

/** The command's own copies, so that there is one class of each error whatever is installed. */
export const PACKAGES: Readonly<Record<string, unknown>> = { "dsmc/runtime": runtime };

/** Runs a user's own TypeScript (seeders, hooks and converters) on any Node. */
export class UserModules {
  readonly #parent: string;
  #jiti: jiti.Jiti | undefined;

  /** Packages are looked for as the file `parent` would. */
  constructor(parent: string) {
    this.#parent = parent;
  }

  async import(path: string): Promise<Exports> {
    try {
      // It would load, with each letter outside ASCII replaced.
      if (!isUtf8(readFileSync(path))) throw new Error("it is not UTF-8. Save it as UTF-8.");
      return await this.#loader().import(path);
    } catch (error) {
      throw cannotLoad(path, error);
    }
  }

  require(pathOrPackage: string): unknown {
    try {
      return this.#loader()(pathOrPackage);
    } catch (error) {
      throw cannotLoad(pathOrPackage, error);
    }
  }

  /** Most runs have no such module, and need not load jiti. */
  #loader(): jiti.Jiti {
    if (this.#jiti) return this.#jiti;
    const { createJiti } = createRequire(import.meta.url)("jiti") as typeof jiti;
    // Left to itself, jiti would keep code in the temporary folder, which other users can write.
    const modules = createRequire(this.#parent).resolve.paths("dsmc")?.find(existsSync);
    return (this.#jiti = createJiti(this.#parent, {
      fsCache: modules !== undefined && join(modules, ".cache", "dsmc", "modules"),
      interopDefault: false,
      virtualModules: PACKAGES,
    }));
  }
}

function cannotLoad(path: string, error: unknown): Failure {
  return new Failure(`Cannot load ${displayPath(path)}: ${messageOf(error)}`);
}

import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { createJiti, type Jiti } from "jiti";
import { messageOf } from "../../runtime/errors.js";
import * as runtime from "../../runtime/index.js";
import { generate } from "../compile.js";
import { hasErrors } from "../diagnostics/index.js";
import { planMigration } from "../migrate/index.js";
import type { CheckedProject } from "../project/load.js";
import { Failure } from "./failure.js";
import { failureOf } from "./load-project.js";
import { displayPath } from "./terminal.js";

export type Exports = Record<string, unknown>;

/** The command's own copies, so that there is one class of each error whatever is installed. */
const PACKAGES: Readonly<Record<string, unknown>> = { "dsmc/runtime": runtime };

/**
 * The generated code of today's schema, run from memory: the output folder may be out of date,
 * absent or read-only. Each module acts as if it were there, so that its own imports are found.
 */
export class GeneratedModules {
  readonly #folder: string;
  /** By absolute path, with no extension. */
  readonly #sources = new Map<string, string>();
  readonly #loaded = new Map<string, Exports>();
  readonly #jiti: Jiti;

  constructor({ schema, recorded, recordedByStore, root, outputFolder }: CheckedProject) {
    const plan = planMigration(schema, recorded);
    if (hasErrors(plan.diagnostics)) throw failureOf(plan.diagnostics, []);
    // Nothing here migrates, so no hook needs to load.
    const hookless = (migrations: typeof recorded): typeof recorded =>
      migrations.map((migration) => ({ ...migration, hasHooks: false }));
    const options = {
      root,
      recorded: hookless(recorded),
      recordedByStore: new Map([...recordedByStore].map(([name, each]) => [name, hookless(each)])),
    };
    for (const { path, text } of generate(schema, plan, options)) {
      this.#sources.set(withoutExtension(join(outputFolder, path)), text);
    }
    this.#folder = outputFolder;
    this.#jiti = createJiti(join(outputFolder, "index.ts"), {
      fsCache: false,
      interopDefault: false,
      virtualModules: PACKAGES,
    });
  }

  /** `module` is a path in the output folder with no extension, such as `index`. */
  load(module: string): Exports {
    return this.#run(join(this.#folder, module));
  }

  /** Imports one of the user's own modules. */
  async import(path: string): Promise<Exports> {
    try {
      // It would load, with each letter outside ASCII replaced.
      if (!isUtf8(readFileSync(path))) throw new Error("it is not UTF-8. Save it as UTF-8.");
      return await this.#jiti.import(path);
    } catch (error) {
      throw cannotLoad(displayPath(path), error);
    }
  }

  #run(path: string): Exports {
    const known = this.#loaded.get(path);
    if (known) return known;
    const source = this.#sources.get(path);
    if (source === undefined) throw new Error(`There is no generated module ${path}.`);
    const exports: Exports = {};
    this.#loaded.set(path, exports);
    const filename = `${path}.ts`;
    const code = this.#jiti.transform({ source, filename, ts: true });
    const require = (specifier: string): unknown => this.#require(specifier, dirname(path));
    compileFunction(code, ["exports", "require"], { filename })(exports, require);
    return exports;
  }

  #require(specifier: string, folder: string): unknown {
    if (Object.hasOwn(PACKAGES, specifier)) return PACKAGES[specifier];
    const target = specifier.startsWith(".") ? resolve(folder, specifier) : specifier;
    if (this.#sources.has(withoutExtension(target))) return this.#run(withoutExtension(target));
    try {
      return this.#jiti(target);
    } catch (error) {
      throw cannotLoad(displayPath(target), error);
    }
  }
}

function withoutExtension(path: string): string {
  return path.replace(/\.[jt]s$/, "");
}

function cannotLoad(name: string, error: unknown): Failure {
  return new Failure(`Cannot load ${name}: ${messageOf(error)}`);
}

import { dirname, join, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { transform } from "sucrase";
import { generate } from "../compile.js";
import { hasErrors } from "../diagnostics/index.js";
import { dialects } from "../dialects/index.js";
import { planMigration } from "../migration-planner/index.js";
import type { CheckedProject } from "../project/load.js";
import { failureOf } from "./load-project.js";
import { PACKAGES, UserModules, type Exports } from "./user-modules.js";

/**
 * The generated code of today's schema, run from memory: the output folder may be out of date,
 * absent or read-only. Each module acts as if it were there, so that its own imports are found.
 */
export class GeneratedModules {
  readonly ofUser: UserModules;
  readonly #folder: string;
  /** By absolute path, with no extension. */
  readonly #sources = new Map<string, string>();
  readonly #loaded = new Map<string, Exports>();

  constructor({ schema, recorded, recordedByStore, root, outputFolder }: CheckedProject) {
    const plan = planMigration(schema, recorded, dialects);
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
    this.ofUser = new UserModules(join(outputFolder, "index.ts"));
  }

  /** `module` is a path in the output folder with no extension, such as `index`. */
  load(module: string): Exports {
    return this.#run(join(this.#folder, module));
  }

  #run(path: string): Exports {
    const known = this.#loaded.get(path);
    if (known) return known;
    const source = this.#sources.get(path);
    if (source === undefined) throw new Error(`There is no generated module ${path}.`);
    const exports: Exports = {};
    this.#loaded.set(path, exports);
    const filename = `${path}.ts`;
    // Generated code has only types to erase, which Sucrase does many times sooner than jiti.
    const { code } = transform(source, {
      transforms: ["typescript", "imports"],
      disableESTransforms: true,
    });
    const require = (specifier: string): unknown => this.#require(specifier, dirname(path));
    compileFunction(code, ["exports", "require"], { filename })(exports, require);
    return exports;
  }

  #require(specifier: string, folder: string): unknown {
    if (Object.hasOwn(PACKAGES, specifier)) return PACKAGES[specifier];
    const target = specifier.startsWith(".") ? resolve(folder, specifier) : specifier;
    if (this.#sources.has(withoutExtension(target))) return this.#run(withoutExtension(target));
    return this.ofUser.require(target);
  }
}

function withoutExtension(path: string): string {
  return path.replace(/\.[jt]s$/, "");
}

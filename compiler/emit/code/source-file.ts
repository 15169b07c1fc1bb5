import type { Settings } from "../../schema/schema.js";

export interface EmittedFile {
  /** From the output folder, with `/`. */
  readonly path: string;
  readonly text: string;
}

/** Something that a generated module exports. `module` is its path with no extension. */
export interface Export {
  readonly name: string;
  readonly module: string;
}

/** One generated module, which imports just what its code has asked for. */
export class SourceFile {
  readonly #module: string;
  readonly #extension: Settings["importExtension"];
  readonly #imports = new Map<string, Map<string, "type" | "value">>();
  #runtime: "type" | "value" | undefined;

  constructor(module: string, extension: Settings["importExtension"]) {
    this.#module = module;
    this.#extension = extension;
  }

  type(symbol: Export): string {
    return this.#use(symbol, "type");
  }

  value(symbol: Export): string {
    return this.#use(symbol, "value");
  }

  runtimeType(name: string): string {
    this.#runtime ??= "type";
    return `dsm.${name}`;
  }

  runtimeValue(name: string): string {
    this.#runtime = "value";
    return `dsm.${name}`;
  }

  /** How this file names another generated module in an import. */
  specifier(module: string): string {
    const [from, to] = [this.#module.split("/"), module.split("/")];
    while (from.length > 1 && to.length > 1 && from[0] === to[0]) {
      from.shift();
      to.shift();
    }
    const start = "../".repeat(from.length - 1) || "./";
    const extension = this.#extension === "none" ? "" : `.${this.#extension}`;
    return JSON.stringify(start + to.join("/") + extension);
  }

  /** `sections` are parted by blank lines. */
  finish(
    sections: readonly (string | false | undefined)[],
    ownImports: readonly string[] = [],
  ): EmittedFile {
    const lines = [...this.#imports]
      .sort(([left], [right]) => (left < right ? -1 : 1))
      .map(([module, names]) => importLine(names, this.specifier(module)));
    if (this.#runtime) {
      lines.unshift(
        `import ${this.#runtime === "type" ? "type " : ""}* as dsm from "dsmc/runtime";`,
      );
    }
    const text = [[...lines, ...ownImports].join("\n"), ...sections].filter(Boolean).join("\n\n");
    return { path: `${this.#module}.ts`, text: `${text}\n` };
  }

  #use({ name, module }: Export, kind: "type" | "value"): string {
    if (module === this.#module) return name;
    const names = this.#imports.get(module) ?? new Map<string, "type" | "value">();
    this.#imports.set(module, names);
    if (names.get(name) !== "value") names.set(name, kind);
    return name;
  }
}

function importLine(names: ReadonlyMap<string, "type" | "value">, specifier: string): string {
  const typesOnly = [...names.values()].every((kind) => kind === "type");
  const items = [...names.keys()]
    .sort()
    .map((name) => (!typesOnly && names.get(name) === "type" ? `type ${name}` : name));
  return `import ${typesOnly ? "type " : ""}{ ${items.join(", ")} } from ${specifier};`;
}

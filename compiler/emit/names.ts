import type { Schema } from "../schema/index.js";
import type { Declared } from "../schema/schema.js";
import { FileNames, Identifiers } from "./code/allocate.js";
import type { Export } from "./code/source-file.js";
import { isIdentifier } from "./code/text.js";

/** The fixed names in generated modules, and the parameters of a row mapper. */
const OUR_VALUES = ["dsm", "connect", "project", "migrations", "stores", "read", "row"];

/** The one namespace of the generated code. Users' own names are handed out first. */
export class Names {
  readonly #identifiers = new Identifiers(OUR_VALUES);
  readonly #declared = new Map<string, Export>();
  readonly #files = new Map<string, string>();
  readonly #derived = new Map<string, Export>();

  constructor(schema: Schema) {
    const fileNames = new FileNames();
    const models = [...schema.models.values(), ...schema.views.values()];
    for (const { name } of models) this.#files.set(name, fileNames.take(name));
    const homes: (readonly [Declared, string])[] = [
      ...models.map((model) => [model, `models/${this.file(model.name)}`] as const),
      ...[...schema.enums.values()].map((declared) => [declared, "enums"] as const),
      ...[...schema.types.values()].map((declared) => [declared, "types"] as const),
      ...[...schema.scalars.values()].map((declared) => [declared, "scalars"] as const),
    ];
    // A name that is legal as it stands is never displaced by one that had to be changed.
    homes.sort(([a], [b]) => Number(isIdentifier(b.name)) - Number(isIdentifier(a.name)));
    for (const [{ name }, module] of homes) {
      this.#declared.set(name, { name: this.#identifiers.take(name), module });
    }
  }

  /** A model's file name, with no folder and no extension. */
  file(model: string): string {
    return lookUp(this.#files, model);
  }

  /** The type of a model's row, an enum, a `type` or a custom scalar. */
  of(declared: string): Export {
    return lookUp(this.#declared, declared);
  }

  /** A type that goes with a declaration: `PlayerInsert`. */
  type(declared: string, suffix: string): Export {
    const { name, module } = this.of(declared);
    return this.#derive(declared, `type ${suffix}`, module, () => name + suffix);
  }

  /** A constant that goes with a declaration: `playerDefinition`. */
  value(declared: string, suffix: string, module = this.of(declared).module): Export {
    return this.#derive(
      declared,
      `value ${suffix}`,
      module,
      () => lowered(this.of(declared).name) + suffix,
    );
  }

  /** A name of ours, such as `Database`, which gives way to a model that is called the same. */
  own(wanted: string, module: string): Export {
    return this.#derive(module, `own ${wanted}`, module, () => wanted);
  }

  /** A built-in such as `Date`, which a model of that name would hide. */
  global(name: string): string {
    return this.#identifiers.has(name) ? `globalThis.${name}` : name;
  }

  #derive(owner: string, role: string, module: string, wanted: () => string): Export {
    const key = `${role}\0${owner}`;
    const known = this.#derived.get(key) ?? { name: this.#identifiers.take(wanted()), module };
    this.#derived.set(key, known);
    return known;
  }
}

function lowered(name: string): string {
  return name.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (head) => head.toLowerCase());
}

function lookUp<Value>(map: ReadonlyMap<string, Value>, name: string): Value {
  const value = map.get(name);
  if (value === undefined) throw new Error(`The checked schema does not declare ${name}.`);
  return value;
}

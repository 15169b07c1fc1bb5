import { toIdentifier } from "./text.js";

/** What cannot name a type or a top-level constant, in an ES module or in CommonJS. */
const RESERVED = `
  abstract any arguments as asserts await bigint boolean break case catch class const continue
  debugger declare default delete do else enum eval export exports extends false finally for
  function globalThis if implements import in infer instanceof interface intrinsic is keyof let
  module never new null number object package private protected public readonly require return
  satisfies static string super switch symbol this throw true try type typeof undefined unique
  unknown var void while with yield __dirname __filename __esModule __proto__ Object then
`
  .trim()
  .split(/\s+/);

/** Hands out identifiers, none twice. */
export class Identifiers {
  readonly #taken: Set<string>;

  constructor(alsoReserved: readonly string[]) {
    this.#taken = new Set([...RESERVED, ...alsoReserved]);
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  take(wanted: string): string {
    const base = toIdentifier(wanted) || "Unnamed";
    let name = base;
    for (let count = 1; this.#taken.has(name); count++) name = `${base}_${count > 1 ? count : ""}`;
    this.#taken.add(name);
    return name;
  }
}

const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[0-9¹²³])$/;
const LONGEST_FILE_NAME = 50;

/** Hands out kebab-case file names that are legal and distinct on every file system. */
export class FileNames {
  readonly #taken = new Set<string>();

  take(wanted: string): string {
    const words = wanted
      .normalize("NFKC")
      .replace(/([\p{Ll}\p{N}])(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1$3-$2$4")
      .toLowerCase()
      .split(/[^\p{L}\p{M}\p{N}]+/u);
    const joined = [...words.filter(Boolean).join("-")].slice(0, LONGEST_FILE_NAME).join("");
    const base = WINDOWS_DEVICE.test(joined) ? `${joined}-model` : joined || "model";
    // Some file systems hold ß and ss, or the two sigmas, to be the same.
    const folded = (name: string): string => name.toUpperCase().normalize("NFD");
    let name = base;
    for (let count = 2; this.#taken.has(folded(name)); count++) name = `${base}-${count}`;
    this.#taken.add(folded(name));
    return name;
  }
}

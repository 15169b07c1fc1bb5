import { CacheFile, digest } from "./cache-file.js";

/**
 * Remembers what formatting gave for each input, as digests. Where the file on disk is that
 * result, it need not be formatted again.
 */
export class FormatCache {
  readonly #file: CacheFile;
  readonly #earlier: ReadonlySet<string>;
  readonly #current = new Set<string>();

  constructor(outputFolder: string) {
    this.#file = new CacheFile(outputFolder, "digests");
    this.#earlier = new Set(this.#file.read().split("\n"));
  }

  has(input: string, output: string): boolean {
    const key = digest(input, output);
    if (this.#earlier.has(key)) this.#current.add(key);
    return this.#earlier.has(key);
  }

  add(input: string, output: string): void {
    this.#current.add(digest(input, output));
  }

  save(): void {
    if ([...this.#current].every((key) => this.#earlier.has(key))) return;
    this.#file.write([...this.#current].join("\n"));
  }
}

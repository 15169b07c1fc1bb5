import { countLineEnds, FileError, quoted } from "./file-error.js";
import { LONGEST_ROW, ROW_TOO_LONG } from "./row-reader.js";

/** The text of one object, not yet parsed. */
export interface JsonRecord {
  readonly line: number;
  readonly text: string;
}

/** Cuts an array of objects, or objects one after another, into those objects. */
export class Splitter {
  #line = 1;
  #array: "none" | "open" | "closed" | undefined;
  /** Of the braces of the object being read. */
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  #pending = "";

  *split(chunk: string): Generator<JsonRecord, void> {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk[at] as string;
      if (this.#depth === 0) {
        this.#between(character, chunk, at);
        start = at;
      } else if (this.#inside(character)) {
        const text = this.#pending + chunk.slice(start, at + 1);
        this.#pending = "";
        yield { line: this.#line, text };
        this.#line += countLineEnds(text);
      }
    }
    if (this.#depth > 0) this.#pending += chunk.slice(start);
    if (this.#pending.length > LONGEST_ROW) {
      throw new FileError(`Line ${this.#line}: ${ROW_TOO_LONG}. Is a brace not closed?`);
    }
  }

  finish(): void {
    if (this.#depth === 0 && this.#array !== "open") return;
    const what = this.#depth > 0 ? "the object that starts here" : "the array";
    throw new FileError(`Line ${this.#line}: ${what} is never closed. Is the file cut short?`);
  }

  #between(character: string, chunk: string, at: number): void {
    if (character === "\n") this.#line++;
    else if (character === "{" && this.#array !== "closed") {
      this.#array ??= "none";
      this.#depth = 1;
    } else if (character === "[" && this.#array === undefined) this.#array = "open";
    else if (character === "]" && this.#array === "open") this.#array = "closed";
    else if (!/[\s,]/.test(character)) {
      const found = quoted(chunk.slice(at).split(/[\r\n]/, 1)[0] ?? "");
      const wanted =
        this.#array === "closed"
          ? "nothing may follow the array"
          : "each row must be a JSON object";
      throw new FileError(`Line ${this.#line}: ${wanted}, but here is ${found}.`);
    }
  }

  /** Gives whether the object ends here. A line end does end a string, so one slip spoils one row. */
  #inside(character: string): boolean {
    if (this.#isEscaped) this.#isEscaped = false;
    else if (this.#inString) {
      this.#isEscaped = character === "\\";
      this.#inString = character !== '"' && character !== "\n";
      if (character === "\n") this.#depth = 0;
    } else if (character === '"') this.#inString = true;
    else if (character === "{") this.#depth++;
    else if (character === "}") this.#depth--;
    return this.#depth === 0;
  }
}

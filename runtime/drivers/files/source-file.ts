import { DecodeError } from "../../errors.js";
import { JsonSyntaxError, parseJson, type JsonNode } from "./parse-json.js";

/** A file that a person may have saved, and the places in it. */
export class SourceFile {
  readonly #name: string;
  readonly #text: string;

  constructor(name: string, bytes: Uint8Array) {
    const encoding = encodingOf(bytes);
    this.#name = name;
    this.#text = new TextDecoder(encoding).decode(bytes).replace(/^\ufeff+/, "");
    const suspect = this.#text.indexOf("\ufffd");
    if (suspect >= 0 && !isValid(bytes, encoding)) {
      this.fail(suspect, `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`);
    }
  }

  parse(): JsonNode {
    try {
      return parseJson(this.#text);
    } catch (error) {
      if (!(error instanceof JsonSyntaxError)) throw error;
      return this.fail(error.offset, error.message);
    }
  }

  /** As `file:line:column`, which terminals and editors can follow. */
  place(offset: number): string {
    const lines = this.#text.slice(0, offset).split(/\r\n?|\n/);
    return `${this.#name}:${lines.length}:${(lines.at(-1) ?? "").length + 1}`;
  }

  fail(offset: number, message: string): never {
    throw new DecodeError(`${this.place(offset)}: ${message}`);
  }
}

/** JSON starts with an ASCII character, so a zero beside it shows UTF-16 that has no mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

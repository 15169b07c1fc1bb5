import { ValidationError } from "../../../../runtime/for-compiler.js";

/** The file as a whole cannot be read, or not with these options. */
export class FileError extends ValidationError {}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** Short, and on one line, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

import { messageOf } from "../errors.js";

/** Thrown by checks and codecs, which know the value but not its field. Their callers add that. */
export class InvalidValue extends Error {
  /** The way down to the bad part of a list or a document. */
  readonly path: (string | number)[] = [];
}

export function refuse(message: string): never {
  throw new InvalidValue(message);
}

/** Says what kind of value was given, never the value, which may be a secret. */
export function expected(what: string, value: unknown): never {
  return refuse(`must be ${what}, not ${kindOf(value)}`);
}

export function within<T>(step: string | number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InvalidValue) error.path.unshift(step);
    throw error;
  }
}

export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === "number") return Number.isFinite(value) ? "a number" : String(value);
  if (typeof value === "string") return "text";
  if (typeof value !== "object") return `a ${typeof value}`;
  if (Array.isArray(value)) return "an array";
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  return tag === "Object" ? "an object" : `a ${tag}`;
}

/** A converter's own message may quote the value. */
export function converterFault(error: unknown, { secret }: { readonly secret?: true }): string {
  return `was refused by its converter${secret ? "" : `: ${messageOf(error)}`}`;
}

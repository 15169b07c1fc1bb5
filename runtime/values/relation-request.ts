// What `create`, `link` and the other operators on relations return.

export const WRITE: unique symbol = Symbol.for("dsmc.relationWrite");

export type WriteKind =
  "create" | "link" | "linkOrCreate" | "unlink" | "setLinks" | "updateLinked" | "deleteLinked";

/** Not a plain object, so that no JSON or embedded field takes one for a value. */
export class Request<Kind extends WriteKind = WriteKind> {
  readonly [WRITE]: Kind;
  readonly operands: readonly unknown[];

  constructor(kind: Kind, operands: readonly unknown[]) {
    this[WRITE] = kind;
    this.operands = operands;
  }

  get [Symbol.toStringTag](): string {
    return `${this[WRITE]}() call`;
  }
}

/** By its mark: a program may hold several copies of the class. */
export function isRequest(value: unknown): value is Request {
  return (value as Partial<Request> | null | undefined)?.[WRITE] !== undefined;
}

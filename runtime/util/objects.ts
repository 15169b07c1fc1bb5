export type Row = Record<string, unknown>;

/** An object that can stand for a row: not an array, a date, a promise or another built-in. */
export function isRecord(value: unknown): value is Row {
  if (typeof value !== "object" || value === null) return false;
  return (
    Object.getPrototypeOf(value) === Object.prototype ||
    Object.prototype.toString.call(value) === "[object Object]"
  );
}

export function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Not compared with Object.prototype, so that objects from another realm pass.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Fields may be called `constructor` or `toString`, so inherited properties do not count. */
export function getOwn(row: Row, name: string): unknown {
  return Object.hasOwn(row, name) ? row[name] : undefined;
}

/** Assigning to `__proto__` would change the prototype instead of adding a property. */
export function setOwn(row: Row, name: string, value: unknown): void {
  if (name !== "__proto__") row[name] = value;
  else {
    Object.defineProperty(row, name, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  }
}

export function identity<T>(value: T): T {
  return value;
}

import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";

/** Undefined where the field, or a group on the way to it, is missing or null. */
export function valueAt(row: unknown, path: readonly string[]): unknown {
  let value = row;
  for (const step of path) value = isRecord(value) ? getOwn(value, step) : undefined;
  return value;
}

/** Makes the groups on the way. */
export function setAt(row: Row, path: readonly string[], value: unknown): Row {
  let group = row;
  for (const step of path.slice(0, -1)) {
    if (!isRecord(getOwn(group, step))) setOwn(group, step, {});
    group = getOwn(group, step) as Row;
  }
  setOwn(group, path.at(-1) ?? "", value);
  return row;
}

export function startsWithPath(path: readonly unknown[], start: readonly unknown[]): boolean {
  return start.every((step, at) => step === path[at]);
}

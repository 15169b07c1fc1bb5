import { isDeepStrictEqual } from "node:util";
import type { Aspect, ColumnChanges, DroppedColumn, Fill, Rename } from "../../changes/changes.js";
import { describeType } from "../../schema/describe-type.js";
import { enumNameOf, qualifiedName, type Column, type Table } from "../../snapshot/index.js";

export function storedTypeName({ type, stored }: Column): string {
  return stored ? `${describeType(type)} stored as ${stored}` : describeType(type);
}

export function describeRename(kind: string, { from, to }: Rename): string {
  return `Rename the ${kind} ${from} to ${to}.`;
}

export function describeAdded(table: Table, column: Column): string {
  return `Add ${qualifiedName(table, column)}.`;
}

export function describeDropped(table: Table, { column, successor }: DroppedColumn): string {
  return `Drop ${qualifiedName(table, column)}${successor ? ", to make it anew" : ""}.`;
}

export function describeFill(table: Table, { column, added, source }: Fill): string {
  const name = qualifiedName(table, column);
  if (!source) return `Check that no row lacks ${name}.`;
  const from = source.kind === "placeholder" ? "with a blank value" : `from its ${source.kind}`;
  return `Fill ${name} ${from}${added ? "" : " where it is null"}.`;
}

export function describeChanged(table: Table, changes: ColumnChanges): string {
  const phrases = new Set(changes.aspects.map((aspect) => describeAspect(aspect, changes)));
  return `Change ${qualifiedName(table, changes.after)}: ${[...phrases].join(", ")}.`;
}

function describeAspect(aspect: Aspect, { before, after }: ColumnChanges): string {
  switch (aspect) {
    case "type":
    case "limits":
    case "ciphertext": {
      const [from, to] = [storedTypeName(before), storedTypeName(after)];
      if (from !== to) return `${from} becomes ${to}`;
      if (!isDeepStrictEqual(before.native, after.native)) return "it gets another SQL type";
      if (after.type.kind === "json") return "the keys in its documents are renamed";
      const isEnum = enumNameOf(after.type) !== undefined;
      return isEnum ? "its enum changes" : "it gets another collation";
    }
    case "nullable":
      return after.nullable ? "it becomes optional" : "it becomes required";
    case "default":
      return after.default ? "it gets a new default" : "it loses its default";
    case "auto":
      return after.auto ? "the database numbers it" : "the database stops numbering it";
    case "computed":
      return "it is no longer computed";
  }
}

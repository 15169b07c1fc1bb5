// What controls need to know of a typed JSON document, in plain form.
import { getOwn, isRecord, setOwn } from "../util/objects.js";
import type { Json } from "../values/value-type.js";
import type { FormField, FormShape, Labelled } from "./definition.js";
import type { PlainRow } from "./plain.js";

export class Documents {
  readonly #shapes: readonly FormShape[];

  constructor(shapes: readonly FormShape[] = []) {
    this.#shapes = shapes;
  }

  #shapeOf(field: FormField): FormShape | undefined {
    return this.#named(field.type === "json" ? field.shape : undefined);
  }

  #named(name: unknown): FormShape | undefined {
    return this.#shapes.find((shape) => shape.name === name);
  }

  /** Absent where the field is not a list. */
  itemOf(field: FormField): FormField | undefined {
    if (field.type === "group") return undefined;
    const item = { ...field, optional: undefined, default: undefined };
    if (field.list) return { ...item, list: undefined };
    return item.type === "json" && item.many ? { ...item, many: undefined } : undefined;
  }

  variantsOf(field: FormField): readonly Labelled[] | undefined {
    return this.#shapeOf(field)?.variants;
  }

  /** Absent where the field holds one value. A union has the members of its `kind`. */
  membersOf(field: FormField, kind?: unknown): readonly FormField[] | undefined {
    if (field.type === "group") return field.fields;
    const shape = this.#shapeOf(field);
    if (!shape?.variants) return shape?.fields;
    return (this.#named(kind)?.fields ?? []).filter(({ name }) => name !== "kind");
  }

  /** Whether controls can show all of a value, and so hide nothing that is wrong with it. */
  fits(field: FormField, value: Json | undefined): boolean {
    if (value == null) return true;
    const item = this.itemOf(field);
    if (item)
      return Array.isArray(value) && (value as Json[]).every((each) => this.fits(item, each));
    const kind = isRecord(value) ? getOwn(value, "kind") : undefined;
    const members = this.membersOf(field, kind);
    if (!members) return field.type === "json" || typeof value !== "object";
    const variants = this.variantsOf(field);
    if (!isRecord(value) || variants?.every(({ name }) => name !== kind)) return false;
    return Object.entries(value).every(([key, each]) => {
      const member = members.find(({ name }) => name === key);
      return member ? this.fits(member, each as Json) : key === "kind" && variants !== undefined;
    });
  }

  /** What a new document or item starts as. */
  blank(field: FormField, kind = this.variantsOf(field)?.[0]?.name): Json {
    if (this.itemOf(field)) return [];
    const members = this.membersOf(field, kind);
    if (!members) return field.type === "bool" ? false : field.type === "string" ? "" : null;
    const document: PlainRow = kind === undefined ? {} : { kind };
    for (const member of members) {
      const fallback = member.type === "group" ? undefined : member.default;
      if (fallback !== undefined) setOwn(document, member.name, fallback);
      else if (!member.optional && (member.type === "bool" || this.itemOf(member))) {
        setOwn(document, member.name, this.blank(member));
      }
    }
    return document;
  }
}

// The benchmark's models, in no tool's language. They are the same on every run, and no two are alike.

export type FieldType = "int" | "float" | "bool" | "string" | "datetime" | "json" | "enum";

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly optional: boolean;
  readonly hasDefault: boolean;
  readonly unique: boolean;
  readonly doc?: string;
}

/** Each has `id`, `name`, `rank` and, but for the first, `parentId`, besides its own fields. */
export interface Model {
  readonly name: string;
  readonly doc?: string;
  readonly fields: readonly Field[];
  readonly parent?: string;
  readonly children: string[];
  /** Its enum's members, where a field has that type. */
  readonly states?: readonly string[];
}

const WORDS = `
  account address approval asset batch billing booking branch campaign carrier category claim
  comment contract coupon customer delivery department device discount document employee event
  fee gift invoice item job ledger line location member message note notification offer payment
  plan policy price product quota rate receipt refund region report reservation review role
  route schedule session shipment site stock subscription supplier tag task tax team ticket
  transfer vendor visit warehouse zone`
  .trim()
  .split(/\s+/);

const ENDINGS: readonly (readonly [FieldType, readonly string[]])[] = [
  ["string", ["Code", "Title", "Description", "Url"]],
  ["string", ["Label", "Reference"]],
  ["int", ["Count", "Number", "Limit"]],
  ["float", ["Weight", "Ratio"]],
  ["bool", ["Enabled", "Locked"]],
  ["datetime", ["At", "ExpiresAt"]],
  ["json", ["Details"]],
];

/** Models of 6 to 14 columns, 10 on average. */
export function makeModels(count: number): Model[] {
  let seed = 1;
  const below = (limit: number): number => (seed = (seed * 48271) % 2147483647) % limit;
  const pick = <T>(items: readonly T[]): T => items[below(items.length)]!;
  const phrase = (words: number): string[] => Array.from({ length: words }, () => pick(WORDS));
  const sentence = (): string => `The ${phrase(2 + below(6)).join(" of the ")}.`;

  function unused(taken: Set<string>, make: () => string): string {
    let name = make();
    while (taken.has(name)) name = make();
    taken.add(name);
    return name;
  }

  function makeField(taken: Set<string>): Field {
    const [type, endings] = pick(ENDINGS);
    const name = unused(taken, () => lowerFirst(joined(phrase(1 + below(2)))) + pick(endings));
    const optional = type === "json" || below(3) === 0;
    const unique = type === "string" && below(6) === 0;
    const hasDefault = !optional && !unique && below(2) === 0;
    return { name, type, optional, hasDefault, unique, ...(below(5) === 0 && { doc: sentence() }) };
  }

  const names = new Set<string>();
  const models: Model[] = [];
  while (models.length < count) {
    const name = unused(names, () => joined(phrase(1 + below(3))));
    const taken = new Set<string>();
    const fields = Array.from({ length: 2 + below(9) }, () => makeField(taken));
    const states = below(4) === 0 ? [...new Set(["open", ...phrase(2 + below(5))])] : undefined;
    if (states) {
      fields[0] = { name: "state", type: "enum", optional: false, hasDefault: true, unique: false };
    }
    const parent = models.length > 0 ? pick(models) : undefined;
    parent?.children.push(name);
    const doc = below(2) === 0 ? sentence() : undefined;
    models.push({ name, doc, fields, states, parent: parent?.name, children: [] });
  }
  return models;
}

export function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

export function listOf(child: string): string {
  return `${lowerFirst(child)}List`;
}

function joined(words: readonly string[]): string {
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

// The JSON that a validator accepts, as a JSON Schema.
import type { StandardJSONSchemaV1 } from "@standard-schema/spec";
import { QueryError } from "../errors.js";
import { memberPairs, type Shape, type ValueDefinition } from "../values/value-type.js";
import { variantsOf } from "../values/variants.js";
import type { Group, LayoutColumn } from "./layout.js";

type Schema = Record<string, unknown>;
/** A property, and whether it must be given. It has no schema where JSON cannot hold its values. */
type Member = readonly [name: string, schema: Schema | undefined, required: boolean];

const DRAFTS: Readonly<Record<string, { $schema: string; store: string }>> = {
  "draft-2020-12": { $schema: "https://json-schema.org/draft/2020-12/schema", store: "$defs" },
  "draft-07": { $schema: "http://json-schema.org/draft-07/schema#", store: "definitions" },
};

const TIME = "^([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d{1,6})?)?$";

export function jsonSchemaOf(
  model: string,
  layout: Group<LayoutColumn>,
  isPatch: boolean,
  { target, libraryOptions }: StandardJSONSchemaV1.Options,
): Schema {
  const draft = Object.hasOwn(DRAFTS, target) ? DRAFTS[target] : undefined;
  if (!draft) {
    const targets = Object.keys(DRAFTS).join(" or ");
    throw new QueryError(`A JSON Schema's target is ${targets}, not ${target}.`, { model });
  }
  const asText = libraryOptions?.asText === true;
  const documents = new Map<Shape, Schema>();

  function object(members: readonly Member[]): Schema {
    const lacking = members.find(([, schema, required]) => required && !schema)?.[0];
    if (lacking !== undefined) {
      throw new QueryError(
        `No JSON is a valid ${model}: ${lacking} is required, and JSON cannot hold its type. ` +
          "Pass libraryOptions: { asText: true } to describe it as text.",
        { model, fields: [lacking] },
      );
    }
    return {
      type: "object",
      properties: Object.fromEntries(members.filter(([, schema]) => schema)),
      required: members.filter(([, , required]) => required).map(([name]) => name),
      additionalProperties: false,
    };
  }

  function group({ fields }: Group<LayoutColumn>): Schema {
    const members = [...fields].flatMap(([name, field]): Member[] => {
      if (!field) return [];
      if (field.kind === "group") {
        const inner = group(field);
        const required = !field.optional && (inner.required as string[]).length > 0;
        return [[name, field.optional ? orNull(inner) : inner, required]];
      }
      const { definition } = field;
      if (definition.generated === "always" || (isPatch && field.managed)) return [];
      return [member(name, definition, isPatch || definition.generated !== undefined)];
    });
    return object(members);
  }

  function member(name: string, definition: ValueDefinition, mayBeAbsent = false): Member {
    const { list, min, max, optional } = definition;
    let schema = element(definition);
    if (list) schema &&= { type: "array", items: schema, minItems: min, maxItems: max };
    if (optional) schema = schema ? orNull(schema) : { type: "null" };
    return [name, schema, !mayBeAbsent && !optional && !definition.default];
  }

  function element(definition: ValueDefinition): Schema | undefined {
    if (definition.scalar && !asText) return undefined;
    if (definition.type !== "json") return scalar(definition, asText);
    if (!definition.shape) return { not: { type: "null" } };
    const items = document(definition.shape());
    return definition.many ? { type: "array", items } : items;
  }

  function objectOf(shape: Shape): Schema {
    return object(
      Object.entries(shape).flatMap(([name, each]) =>
        "ignored" in each ? [] : [member(name, each)],
      ),
    );
  }

  /** By reference, since a document's type may contain itself. */
  function document(shape: Shape): Schema {
    if (!documents.has(shape)) {
      documents.set(shape, {});
      const oneOf = variantsOf(shape)?.map(([, fields]) => objectOf(fields));
      documents.set(shape, oneOf ? { oneOf } : objectOf(shape));
    }
    return { $ref: `#/${draft!.store}/type${[...documents.keys()].indexOf(shape)}` };
  }

  const root = { $schema: draft.$schema, title: model, ...group(layout) };
  const named = [...documents.values()].map((schema, at) => [`type${at}`, schema]);
  const whole = named.length > 0 ? { ...root, [draft.store]: Object.fromEntries(named) } : root;
  // Drops the keywords that are undefined.
  return JSON.parse(JSON.stringify(whole)) as Schema;
}

function orNull(schema: Schema): Schema {
  return { anyOf: [schema, { type: "null" }] };
}

function scalar(
  definition: Exclude<ValueDefinition, { type: "json" }>,
  asText: boolean,
): Schema | undefined {
  const [min, max] = [definition.min, definition.max].map((bound) =>
    bound === undefined || definition.list ? undefined : Number(bound),
  );
  const integer = (least: number, most: number): Schema => ({
    type: "integer",
    minimum: min ?? least,
    maximum: max ?? most,
  });
  const text = (keywords: Schema): Schema => ({ type: "string", ...keywords });
  switch (definition.type) {
    case "string": {
      const { pattern, email, url, length = Infinity } = definition;
      const longest = Math.min(max ?? Infinity, length);
      const format = email ? "email" : url && "uri";
      return text({
        minLength: min,
        maxLength: longest < Infinity ? longest : undefined,
        pattern,
        format,
      });
    }
    case "int":
      return integer(-(2 ** 31), 2 ** 31 - 1);
    case "long":
      return integer(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    case "float":
      return { type: "number", minimum: min, maximum: max };
    case "bool":
      return { type: "boolean" };
    case "enum":
      return text({ enum: memberPairs(definition.members).map(([name]) => name) });
    case "uuid":
    case "date":
      return text({ format: definition.type });
    case "time":
      return text({ pattern: TIME });
    case "decimal": {
      const { precision, scale } = definition;
      const digits = `0*\\d{0,${precision - scale}}(\\.\\d{0,${scale}}0*)?`;
      return text({ pattern: `^[+-]?(?=\\.?\\d)${digits}$` });
    }
    case "datetime":
      return asText || definition.precision ? text({ format: "date-time" }) : undefined;
    case "bigint":
      return asText ? text({ pattern: "^-?\\d+$" }) : undefined;
    case "bytes":
      return asText ? text({ contentEncoding: "base64" }) : undefined;
  }
}

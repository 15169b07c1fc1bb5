import type { ast } from "../../../grammar/index.js";
import { elementOf, isMicroseconds } from "../../schema/describe-type.js";
import type { ValueType } from "../../schema/types.js";
import type { Attributes } from "../state/attributes.js";
import type { Context } from "../state/context.js";
import type { ResolvedValue } from "../type-references.js";
import { hasLength } from "../values/rules.js";

interface Need {
  readonly needs: string;
  readonly suits: (resolved: ResolvedValue, optional: boolean) => boolean;
}

function oneOf(needs: string, ...kinds: ValueType["kind"][]): Need {
  return { needs, suits: ({ type }) => kinds.includes(type.kind) };
}

const isInteger = ({ type }: ResolvedValue): boolean =>
  ["int", "long", "bigint"].includes(type.kind);

const text: Need = { needs: "a string", suits: ({ type }) => elementOf(type).kind === "string" };

const bounded: Need = {
  needs: "a number, a date or time, or something with a length",
  suits: ({ type }) => hasLength(type) || !["bool", "uuid", "json", "enum"].includes(type.kind),
};

const MILLISECONDS: Need = {
  needs: "a `datetime` of milliseconds, to store it as a number",
  suits: ({ type }) => !isMicroseconds(type),
};

const NEEDS = new Map<string, Need>([
  [
    "@auto",
    {
      needs: "a required `int`, `long` or `bigint`",
      suits: (resolved, optional) => isInteger(resolved) && !optional,
    },
  ],
  [
    "@version",
    {
      needs: "a required, plain `int`, `long` or `bigint`",
      suits: (resolved, optional) => isInteger(resolved) && !optional && !resolved.scalar,
    },
  ],
  [
    "@updatedAt",
    { needs: "a plain datetime", suits: ({ type, scalar }) => type.kind === "datetime" && !scalar },
  ],
  ["@collate", oneOf("a string", "string")],
  ["@stored", oneOf("a datetime", "datetime")],
  ["@multiline", oneOf("a string or JSON", "string", "json")],
  ["@min", bounded],
  ["@max", bounded],
  ["@pattern", text],
  ["@email", text],
  ["@url", text],
]);

/** Reports and removes the attributes that need a field of another type. */
export function dropUnsuited(
  context: Context,
  attributes: Attributes,
  { name, type }: ast.Field,
  resolved: ResolvedValue,
): void {
  for (const attribute of [...attributes.list]) {
    const isEpoch =
      attribute.spec.name === "@stored" && attributes.text("@stored")?.startsWith("epoch");
    const need =
      isEpoch && isMicroseconds(resolved.type) ? MILLISECONDS : NEEDS.get(attribute.spec.name);
    if (!need || need.suits(resolved, type.optional)) continue;
    context.report("wrong-field-type", attribute.head, {
      attribute: attribute.spec.name,
      needs: need.needs,
      field: name.text,
      type: context.textOf(type),
    });
    attributes.drop(attribute);
  }
}

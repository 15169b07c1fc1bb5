import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { identity } from "../util/objects.js";
import type { ModelDescription } from "./definition.js";
import { Input, type Purpose } from "./input.js";
import { jsonSchemaOf } from "./json-schema.js";
import { layOut, type Group, type LayoutColumn } from "./layout.js";

/**
 * A Standard Schema, for any library that takes one. It applies the repository's own checks.
 *
 * @example
 * const player = playerValidators.insert.parse(await request.json());
 */
export interface Validator<Value> extends StandardSchemaV1<Value> {
  readonly "~standard": StandardSchemaV1.Props<Value> & {
    readonly validate: (value: unknown) => StandardSchemaV1.Result<Value>;
    readonly jsonSchema: StandardJSONSchemaV1.Converter;
  };
  /** Gives the value back, typed, or throws a `ValidationError`. */
  parse(value: unknown): Value;
}

export interface Validators<Insert, Update> {
  readonly insert: Validator<Insert>;
  readonly update: Validator<Update>;
}

export function validators<Insert, Update>(model: ModelDescription): Validators<Insert, Update> {
  let layout: Group<LayoutColumn> | undefined;
  const laidOut = (): Group<LayoutColumn> => (layout ??= layOut(model, identity));

  function validator<Value>(purpose: Purpose): Validator<Value> {
    function read(value: unknown): Input {
      const input = new Input(laidOut(), value, purpose);
      if (purpose === "insert") input.complete();
      return input;
    }
    const describe: StandardJSONSchemaV1.Converter["input"] = (options) =>
      jsonSchemaOf(model.name, laidOut(), purpose !== "insert", options);
    return {
      "~standard": {
        version: 1,
        vendor: "dsmc",
        jsonSchema: { input: describe, output: describe },
        validate(value: unknown) {
          const { issues } = read(value);
          return issues ? { issues } : { value: value as Value };
        },
      },
      parse(value) {
        read(value).assertValid(model.name);
        return value as Value;
      },
    };
  }

  return { insert: validator("insert"), update: validator("values") };
}

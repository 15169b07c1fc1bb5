import { deepStrictEqual as equal, ok, throws } from "node:assert/strict";
import Ajv from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import fc from "fast-check";
import { test } from "uvu";
import { buildProject } from "../support/project.js";

const SCHEMA = String.raw`
enum Size { small, large @value("L") }
type Spot { x: float @min(0)  y: float = 0 }
type Tree { name: string(3)  kids: json<Tree[]>? }
model Thing {
  id: int @id @auto
  name: string(5) @min(2) @pattern("^[a-z😀]*$")
  count: int = 0 @max(9)
  big: long?
  done: bool = false
  size: Size?
  price: decimal(4, 2)?
  at: time?
  tags: string(2)[] = [] @max(2)
  spot: Spot?
  tree: json<Tree>?
  free: json?
  seen: datetime?
  twice: int @computed(count * 2)
  @@audit
}
model Event { id: uuid @id  at: datetime  n: bigint = 0  mail: string @email }`;

const SAMPLES = {
  id: [1, 1.5, "1", null, 2 ** 31],
  name: ["ab", "a", "abcdef", "AB", "😀😀😀😀😀", null, 3],
  count: [9, 10, -(2 ** 31), -(2 ** 31) - 1, null],
  big: [2 ** 53 - 1, 2 ** 53, null],
  done: [true, 0, null],
  size: ["large", "L", null],
  price: ["99.99", "100", "0.125", "-.5", "0012.5000", ".", "", 1, null],
  at: ["13:05", "13:05:09.25", "24:00", null],
  tags: [[], ["ab", "c"], ["abc"], ["a", "b", "c"], [null], "a", null],
  spot: [{ x: 1 }, { x: -1 }, { y: 1 }, { x: 1, z: 1 }, {}, null],
  tree: [{ name: "a", kids: [{ name: "b" }] }, { name: "a", kids: [{ name: "long" }] }, {}, null],
  free: [{ a: [1] }, 0, null],
  seen: ["2026-01-01T00:00:00Z", null],
  twice: [2],
  other: [1],
};

let generated;
test.before(async () => void ({ generated } = await buildProject(SCHEMA)));

test("a JSON Schema accepts the JSON that its validator accepts", () => {
  const entry = fc.constantFrom(
    ...Object.entries(SAMPLES).flatMap(([name, values]) => values.map((value) => [name, value])),
  );
  for (const [target, Checker] of Object.entries({ "draft-07": Ajv, "draft-2020-12": Ajv2020 })) {
    for (const { "~standard": standard } of Object.values(generated.thingValidators)) {
      const accepts = new Checker({ strict: true }).compile(standard.jsonSchema.input({ target }));
      const verdicts = new Set();
      const agrees = fc.property(fc.boolean(), fc.array(entry, { maxLength: 2 }), (named, rest) => {
        const value = { ...(named && { name: "ok" }), ...Object.fromEntries(rest) };
        verdicts.add(accepts(value));
        return accepts(value) === !standard.validate(value).issues;
      });
      fc.assert(agrees, { seed: 1, numRuns: 3000 });
      equal(verdicts.size, 2);
    }
  }
});

test("a required field that JSON cannot hold is refused, or described as text when asked", () => {
  const { input } = generated.eventValidators.insert["~standard"].jsonSchema;
  throws(() => input({ target: "draft-07" }), /at is required.*asText/);
  const { properties, required } = input({ target: "draft-07", libraryOptions: { asText: true } });
  equal(required, ["id", "at", "mail"]);
  equal(properties, {
    id: { type: "string", format: "uuid" },
    at: { type: "string", format: "date-time" },
    n: { type: "string", pattern: "^-?\\d+$" },
    mail: { type: "string", format: "email" },
  });
  const patch = generated.eventValidators.update["~standard"].jsonSchema;
  ok(!("at" in patch.input({ target: "draft-07" }).properties));
  throws(() => input({ target: "draft-04" }), /draft-2020-12 or draft-07/);
});

test.run();

import { deepStrictEqual as equal, throws } from "node:assert/strict";
import { test } from "uvu";
import { buildProject } from "../support/project.js";

const { generated } = await buildProject(`
  type Size { width: int @min(1) }
  model Page {
    id: int @id @auto
    slug: string @pattern("^[a-z]+$") @min(2) @max(4)
    link: string? @url
    owner: string? @email
    price: decimal(30, 2)? @min(-1.5) @max(10)
    views: bigint? @max(9007199254740993)
    day: date? @min("2020-01-01")
    tags: string[] = [] @max(2)
    size: json<Size>?
  }
`);
const { insert, update } = generated.pageValidators;
const issuesOf = (patch) => update["~standard"].validate(patch).issues ?? [];

test("a validator is a Standard Schema", () => {
  const { version, vendor, validate } = insert["~standard"];
  equal([version, vendor], [1, "dsmc"]);
  equal(validate({ slug: "ab" }), { value: { slug: "ab" } });
  equal(validate({ size: { width: 0 }, tags: ["a", 2] }).issues, [
    { path: ["size", "width"], message: "must be at least 1" },
    { path: ["tags", 1], message: "must be text, not a number" },
    { path: ["slug"], message: "is required" },
  ]);
  equal(validate(null).issues, [{ path: [], message: "must be an object, not null" }]);
});

test("parse throws what the repository would", () => {
  equal(update.parse({}), {});
  throws(() => insert.parse({ size: { width: 0 }, slug: "ab" }), {
    code: "validation",
    fields: ["size"],
    message: "Page.size.width must be at least 1",
  });
});

for (const [field, accepted, refused] of [
  ["slug", ["ab", "abcd"], ["a", "abcde", "Ab", "ab\n"]],
  [
    "link",
    ["https://example.com/a?b"],
    ["example.com", "javascript:alert(1)", " https://example.com"],
  ],
  ["owner", ["a+b@mail.example.com"], ["a@b", "a b@example.com", "@example.com", "a@example..com"]],
  ["price", ["-1.5", "10.00", "9.99"], ["-1.51", "10.01", "100"]],
  ["views", [9007199254740993n], [9007199254740994n]],
  ["day", ["2020-01-01", "2024-02-29"], ["2019-12-31", "2100-02-29"]],
  ["tags", [[], ["a", "b"]], [["a", "b", "c"]]],
]) {
  test(`the rules of ${field}`, () => {
    for (const value of accepted) equal(issuesOf({ [field]: value }), []);
    for (const value of refused) equal(issuesOf({ [field]: value }).length, 1, String(value));
  });
}

test.run();

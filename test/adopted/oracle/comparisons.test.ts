// An oracle that let a wrong value through would make the random databases prove nothing.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { isReadOf } from "./read-value.js";
import { storedDifference } from "./stored-difference.js";

test("a value is a read of its own text, and not of a neighbour's", () => {
  for (const [family, value, own, neighbour] of [
    ["number", 9007199254740992, "9007199254740992", "9007199254740993"],
    ["number", 9007199254740993n, "9007199254740993", "9007199254740992"],
    ["number", "1.50", "0001.5", "1.500000000000000000001"],
    ["number", true, "t", "2"],
    ["double", 0.3, "3e-1", "0.30000000000000004"],
    ["single", 1.1, "1.100000023841858", "1.1000001"],
    ["text", "7", "7", "07"],
    ["text", "a", "a", "a "],
    ["text", null, null, "null"],
    ["bytes", Uint8Array.of(0, 255), "\\x00ff", "\\xff"],
    ["time", "12:30:00.5", "12:30:00.500000", "12:30:00.500001"],
    ["instant", new Date("2024-03-01T10:00Z"), "2024-03-01 11:00:00+01", "2024-02-30 10:00:00"],
    ["instant", new Date("-000043-03-15T00:00Z"), "0044-03-15 00:00:00 BC", "0044-03-15 00:00:00"],
    ["json", { a: [1] }, '{"a": [1]}', '{"a": ["1"]}'],
    ["array", ["a", "NULL"], '{a,"NULL"}', "{a,NULL}"],
    ["array", ["a", "b"], "{a,b}", "{{a},{b}}"],
  ]) {
    const type = { family, items: "text" };
    assert.equal(
      [isReadOf(value, own, type), isReadOf(value, neighbour, type)],
      [true, false],
      own,
    );
  }
});

test("stored JSON may differ in white space and the order of keys only", () => {
  const table = { name: "t", key: [], columns: [{ name: "c", type: { family: "json" } }] };
  const state = (c) => new Map([[table, [{ n: 1, c }]]]);
  const differs = (a, b) => storedDifference(state(a), state(b)) !== undefined;
  assert.not(differs('{"b": 1, "a": [1, {"x": " "}]}', '{"a":[1,{"x":" "}],"b":1}'));
  for (const [a, b] of [
    ["[1, 2]", "[2,1]"],
    ['["a b"]', '["ab"]'],
    ["[1.10]", "[1.1]"],
    ["9007199254740993", "9007199254740992"],
    ['{"a": 1, "a": 2}', '{"a":2}'],
    ["null", null],
    ["'1.5'", "1.5"],
  ]) {
    assert.ok(differs(a, b), a);
  }
});

test.run();

import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeText } from "../../../compiler/project/decode.js";

const encoders = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
};

test("any schema comes back from each encoding, with a mark or without", () => {
  const comment = fc.string({ unit: "grapheme" }).filter((text) => !text.includes("\0"));
  fc.assert(
    fc.property(comment, fc.constantFrom("", "\uFEFF"), (doc, mark) => {
      const text = `/// ${doc} \uFFFD\nmodel A { id: int @id }\n`;
      for (const [encoding, encode] of Object.entries(encoders)) {
        assert.equal(decodeText(encode(mark + text)), { text, encoding });
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("UTF-16 with no mark is found behind a long comment that has no ASCII", () => {
  const text = `// ${"数据".repeat(5000)}\nmodel A { id: int @id }`;
  assert.is(decodeText(encoders["UTF-16LE"](text)).text, text);
  assert.is(decodeText(encoders["UTF-16BE"](text)).text, text);
});

test("the first byte that is not UTF-8 is found, past characters of any width", () => {
  const bytes = Buffer.concat([
    Buffer.from("\uFEFFé🎉\uFFFD caf"),
    Buffer.from([0xe9, 0x20, 0xff]),
  ]);
  assert.equal(decodeText(bytes).problem, { kind: "invalid", offset: 8, byte: 0xe9 });
});

test("UTF-16 that is cut short, UTF-32 and stray zeros are problems", () => {
  assert.is(
    decodeText(encoders["UTF-16LE"]("\uFEFFmodel").subarray(0, -1)).problem.kind,
    "invalid",
  );
  assert.is(decodeText(Buffer.from([0xff, 0xfe, 0, 0, 0x6d, 0, 0, 0])).problem.kind, "binary");
  assert.equal(decodeText(Buffer.from("model A {}\0")).problem, { kind: "binary", offset: 10 });
  assert.equal(decodeText(Buffer.alloc(0)), { text: "", encoding: "UTF-8" });
});

test.run();

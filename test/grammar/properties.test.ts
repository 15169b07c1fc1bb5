import fc from "fast-check";
import { format } from "prettier";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { walk } from "../../grammar/index.js";
import plugin from "../../grammar/prettier/index.js";
import { damaged, meaningOf, parseText, runs, schemasIn } from "../support/syntax.js";

const fixtures = Object.values(schemasIn("grammar"));

function assertSound(text) {
  const { tree, errors } = parseText(text);
  const within = ({ start, end }) => 0 <= start && start <= end && end <= text.length;
  walk(tree, (node) => {
    if (!within(node.range)) assert.unreachable(`${node.kind} is out of range in:\n${text}`);
    if (node.broken && errors.length === 0) assert.unreachable(`no error for:\n${text}`);
  });
  assert.ok(errors.every(({ range, message }) => within(range) && !message.includes("undefined")));
  return errors;
}

async function assertFormatsFaithfully(text, printWidth) {
  const options = { parser: "dsm", plugins: [plugin], printWidth };
  const once = await format(text, options);
  const commentsOf = (source) => parseText(source).comments.map((each) => each.text.trimEnd());
  assert.equal(parseText(once).errors, [], once);
  assert.equal(meaningOf(once), meaningOf(text), "the tree changed");
  assert.equal(commentsOf(once), commentsOf(text), "the comments changed");
  const twice = await format(once, options);
  const line = once.split("\n").findIndex((text, index) => text !== twice.split("\n")[index]);
  const around = (text) =>
    text
      .split("\n")
      .slice(Math.max(line - 3, 0), line + 4)
      .join("\n");
  assert.is(twice, once, `Formatted once:\n${around(once)}\nTwice:\n${around(twice)}`);
}

test("every prefix gives a tree, and few errors", () => {
  for (const text of fixtures) {
    // Declarations are parsed independently, so a prefix need not repeat the earlier ones.
    for (const { range } of parseText(text).tree.declarations) {
      for (let end = range.start + 1; end < range.end; end++) {
        const prefix = text.slice(range.start, end);
        const errors = assertSound(prefix);
        assert.ok(errors.length === 1 || errors.length === 2, `${errors.length} in:\n${prefix}`);
      }
    }
  }
});

test("damaged text gives a tree, and is formatted faithfully if it still parses", async () => {
  const property = fc.asyncProperty(damaged(fixtures), async (text) => {
    if (assertSound(text).length === 0) await assertFormatsFaithfully(text, 80);
  });
  await fc.assert(property, { ...runs(200), endOnFailure: true });
});

test("the formatter keeps the tree and the comments, wherever they stand", async () => {
  const fillers = ["\n", "\n\n", " /* a */ ", "\n/* b */\n", " // c\n", "\n\n// d\n\n", " -- e\n"];
  const filler = fc.constantFrom(...fillers, " /// f\n", "/* g\n h */", "\n/* i */ ");
  const insertions = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), filler), { size: "medium" });
  const width = fc.constantFrom(20, 60, 100);
  const property = fc.asyncProperty(
    fc.constantFrom(...fixtures),
    insertions,
    width,
    async (original, inserted, printWidth) => {
      const { tokens } = parseText(original);
      const text = inserted
        .map(([index, comment]) => [tokens[index % tokens.length], comment])
        // Only straight after `escape` is `'\'` a string.
        .filter(([{ start }]) => !original.endsWith("escape ", start))
        .sort(([a], [b]) => b.start - a.start)
        .reduce((all, [{ start }, add]) => all.slice(0, start) + add + all.slice(start), original);
      assert.equal(parseText(text).errors, []);
      await assertFormatsFaithfully(text, printWidth);
    },
  );
  await fc.assert(property, runs(60));
});

test.run();

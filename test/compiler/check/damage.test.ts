import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { renderDiagnostics } from "../../../compiler/diagnostics/index.js";
import { parse } from "../../../grammar/index.js";
import { checkText, SCHEMA_FILE } from "../../support/check.js";
import { diagnosticFixtures } from "../../support/diagnostic-fixtures.js";

const numRuns = Number(process.env.DSM_RUNS ?? 600);

const samples = diagnosticFixtures.map(({ text }) => ({
  text,
  tokens: parse({ path: SCHEMA_FILE, text }).tokens,
}));
const vocabulary = [...new Set(samples.flatMap(({ tokens }) => tokens.map(({ text }) => text)))];

const anywhere = fc.noBias(fc.nat());
const injury = fc.record({
  kind: fc.constantFrom("drop", "swap", "swap", "swap", "insert", "cut"),
  at: anywhere,
  other: anywhere,
  word: fc.oneof(
    fc.noBias(fc.constantFrom(...vocabulary)),
    fc.string({ unit: "binary", maxLength: 3 }),
  ),
});

/** Swapping a token for another of its kind mostly keeps the syntax, and so reaches the checker. */
function damage({ text, tokens }, injuries) {
  const placed = injuries
    .map((each) => ({ ...each, token: tokens[each.at % tokens.length] }))
    .sort((a, b) => b.token.start - a.token.start);
  return placed.reduce((result, { kind, token, other, word }) => {
    const peers = tokens.filter((each) => each.kind === token.kind);
    const texts = {
      drop: "",
      swap: peers[other % peers.length].text,
      insert: `${word} ${token.text}`,
    };
    const before = result.slice(0, token.start);
    return kind === "cut" ? before : before + texts[kind] + result.slice(token.end);
  }, text);
}

test("a damaged schema gives diagnostics inside its text, and never a crash", () => {
  const damaged = fc
    .tuple(fc.noBias(fc.constantFrom(...samples)), fc.array(injury, { minLength: 1, maxLength: 6 }))
    .map(([sample, injuries]) => damage(sample, injuries));
  fc.assert(
    fc.property(damaged, (text) => {
      const { diagnostics, symbols } = checkText(text);
      const edits = diagnostics.flatMap(({ fixes }) => fixes.flatMap((fix) => fix.edits));
      for (const { location } of [...diagnostics, ...edits, ...symbols.inFile(SCHEMA_FILE)]) {
        assert.ok(
          0 <= location.start && location.start <= location.end && location.end <= text.length,
        );
      }
      const shown = renderDiagnostics(diagnostics, [{ path: SCHEMA_FILE, text }]);
      assert.not.match(shown, /undefined|\[object |(?!\n)\p{Cc}/u);
    }),
    { seed: 2, numRuns, endOnFailure: true },
  );
});

test.run();

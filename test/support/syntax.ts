import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parse } from "../../grammar/index.js";
import { repositoryRoot } from "./scratch.js";

export function parseText(text) {
  return parse({ path: "schema.dsm", text });
}

/** The tree without its ranges: what a file means. */
export function meaningOf(text) {
  const omitRanges = (key, value) => (/^(range|operatorRange)$/.test(key) ? undefined : value);
  return JSON.parse(JSON.stringify(parseText(text).tree, omitRanges));
}

/** The text of each `.dsm` file in a folder of fixtures, by name. */
export function schemasIn(folder) {
  const root = join(repositoryRoot, "fixtures", folder);
  const names = readdirSync(root).filter((name) => name.endsWith(".dsm"));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(root, name), "utf8")]));
}

/** `DSM_RUNS=50 DSM_SEED=7` makes a property test fifty times as long, on other cases. */
export function runs(count) {
  const { DSM_SEED: seed = 1, DSM_RUNS: factor = 1 } = process.env;
  return { seed: Number(seed), numRuns: count * factor, includeErrorInReport: true };
}

const debris = [
  ..."{}()[],:;.?@=<>*-'\"`\\\n“#\0",
  ...["@@", '"""', "/*", "//", "\uD83D", " model ", " query ", " select ", " not ", " case "],
  ...[" with ", " from ", " join ", " in ", " over ", " native ", " scalar ", " 1 ", " x "],
];

/** One of `texts`, with a few stretches cut out, replaced or moved. */
export function damaged(texts) {
  const place = fc.noBias(fc.nat(99_999));
  const edit = fc.tuple(place, fc.nat(12), fc.oneof(fc.constantFrom("", ...debris), place));
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([original, edits]) =>
      edits.reduce((text, [where, length, filler]) => {
        const start = where % text.length;
        const from = typeof filler === "number" ? filler % text.length : undefined;
        const insert = from === undefined ? filler : text.slice(from, from + 20);
        return text.slice(0, start) + insert + text.slice(start + length);
      }, original),
    );
}

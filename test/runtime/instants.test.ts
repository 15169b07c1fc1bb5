import { deepStrictEqual as equal, throws } from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { parseInstant } from "../../runtime/values/datetime.js";
import { isoText, readPlainInstant } from "../../runtime/values/instant-text.js";

const [min, max] = [new Date("0001-01-01T00:00:00.000Z"), new Date("9999-12-31T23:59:59.999Z")];
const instants = fc.date({ min, max, noInvalidDate: true });
const settings = { seed: 10, numRuns: 3000 };

function roundTrip(date) {
  const text = date.toISOString();
  equal([isoText(date), readPlainInstant(text)], [text, date.getTime()]);
}

test("an instant is written and read as JavaScript does", () => {
  fc.assert(fc.property(instants, roundTrip), settings);
  for (const year of [1, 4, 100, 400, 1900, 1969, 1970, 2000, 2024, 2100, 9999]) {
    for (let day = 1; day <= 365; day++) {
      roundTrip(new Date(new Date(1).setUTCFullYear(year, 0, day)));
    }
  }
  for (const far of [new Date(+min - 1), new Date(+max + 1)]) {
    equal(isoText(far), far.toISOString());
  }
});

test("SQL's spellings are read with their fractions and offsets", () => {
  const fractions = fc.constantFrom("", ".5", ".25", ".125", ".999999");
  const offsets = fc.constantFrom("", "Z", "+00", "-03", "+05:45", "-03:30", "+0545");
  const property = fc.property(instants, fractions, offsets, (date, fraction, offset) => {
    const local = date.toISOString().slice(0, 19) + fraction;
    const zone = offset.length === 3 ? `${offset}:00` : offset || "Z";
    equal(parseInstant(local.replace("T", " ") + offset), new Date(local + zone));
  });
  fc.assert(property, settings);
  equal(parseInstant("1883-11-18 12:00:00-04:56:02"), new Date("1883-11-18T16:56:02Z"));
  equal(parseInstant("2026-01-31 24:00:00"), new Date("2026-02-01T00:00:00Z"));
});

test("a day or a time that does not exist is refused, not moved", () => {
  for (const text of [
    "2026-02-30T00:00:00.000Z",
    "2100-02-29 00:00:00",
    "2026-13-01 00:00:00",
    "2026-01-00 00:00:00",
    "2026-01-01 25:00:00",
    "2026-01-01 00:60:00",
    "2026-01-01 00:00:61",
  ]) {
    throws(() => parseInstant(text), /that exists/, text);
  }
  const valid = "2026-01-31T13:05:00.250+05:45";
  for (let at = 0; at <= valid.length; at++) {
    const spoilt = `${valid.slice(0, at)}x${valid.slice(at + 1)}`;
    throws(() => parseInstant(spoilt), /is not a date and time/, spoilt);
  }
});

test.run();

import { texts, words } from "./column-type.js";

/** Fit for Latin-1, and for a column of 12 characters. */
export const WESTERN = texts(
  ["Owls", "owls", "OWLS", "owls "],
  ["Émile", "émile", "Emile", "emile"],
  ["straße", "strasse", "STRASSE"],
  ["a", "A", "a  ", "ä"],
  ["", " "],
  ["7", "07", "7.0"],
  " lead",
  "it's",
  'a,"b"',
  "50%_\\",
  "two\nlines",
  "cr\r\nlf\t",
  "=1+1",
  "'=1",
  "null",
  "{a}",
);

export const UNICODE = [
  ...WESTERN,
  ...texts(
    ["\u00e9", "e\u0301"],
    ["😀", "😁"],
    ["İ", "i", "ı", "I"],
    ["ｱ", "ア", "あ"],
    "\ufeffbom",
    "\uffee",
  ),
];

export const INT16 = words("0 1 -1 2 7 32767 -32768");
export const INT32 = [...INT16, ...words("2147483647 -2147483648")];
export const INT64 = [
  ...words("0 1 -1 4294967296 9007199254740992 9007199254740993"),
  ...words("9223372036854775807 9223372036854775806 -9223372036854775808"),
];

export const DOUBLES = words(
  "0 1 -1.5 0.1 0.30000000000000004 0.3 1e21 1e-7 1.7976931348623157e308 123456789.12345679",
);
export const SINGLES = words("0 1 -1.5 0.1 1.1 16777216 1.2345678 3.4e38 1e-30");

export const DATES = texts(
  "2024-02-29",
  "1970-01-01",
  "1969-12-31",
  "1582-10-10",
  "9999-12-31",
  "1000-01-01",
);
export const TIMES = texts("00:00:00", "23:59:59", "12:30:00", "01:02:03");
export const FINE_TIMES = [...TIMES, ...texts("12:30:00.5", "12:30:00.123", "12:30:00.123456")];

/** Two of them are skipped or repeated by the clocks of the zone that the tests run in. */
export const SECONDS = texts(
  "2024-01-01 10:00:00",
  "2024-03-10 02:30:00",
  "2024-11-03 01:30:00",
  "1970-01-02 00:00:00",
  "2038-01-19 03:14:07",
);
export const MILLISECONDS = [
  ...SECONDS,
  ...texts("2024-01-01 10:00:00.123", "2024-01-01 10:00:00.5"),
];
export const FAR_SECONDS = texts(
  "1000-01-01 00:00:00",
  "1883-11-18 12:00:00",
  "9999-12-31 23:59:59",
);
export const MICROSECONDS = texts(
  ["2024-01-01 10:00:00.123456", "2024-01-01 10:00:00.123"],
  ["2024-01-01 10:00:00.123999", "2024-01-01 10:00:00.123"],
  ["2024-01-01 10:00:00.000001", "2024-01-01 10:00:00"],
  "2024-12-31 23:59:59.999999",
);

export const UUIDS = texts(
  "0f8fad5b-d9cb-469f-a165-70867728950e",
  "00000000-0000-0000-0000-000000000000",
  "ffffffff-ffff-ffff-ffff-ffffffffffff",
  "6ccd780c-baba-1026-9564-5b8c656024db",
  "018f3c1e-7b2a-7c3d-8e4f-000000000001",
);

export const HEX = ["", "00", "0000", "ff", "61", "41", "6100", "c328", "5c78"];

export const DOCUMENTS = texts(
  '{"b": 1, "a": [true, null, "é"]}',
  "[]",
  "{}",
  '"text"',
  '"12"',
  "1.5",
  "false",
  '{"2": 1, "1": {"": "a\\"b\\\\"}}',
  '{"__proto__": {"x": 1}}',
);
export const AWKWARD_DOCUMENTS = texts(
  '{"ref": 7088992364139642881, "n": 1}',
  "[0.1234567890123456789012]",
  "9007199254740993",
  '{"price": 1.10}',
  "[1e400]",
  '{"a": 1, "a": 2}',
  "null",
);

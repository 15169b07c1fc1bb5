import { NO_KEY, texts, columnType as type, words } from "./column-type.js";
import * as common from "./common-values.js";

const { UNICODE, INT32, INT64, SECONDS, MICROSECONDS, DOUBLES } = common;

const BYTES = common.HEX.map((hex) => `x'${hex}'`);
/** Any column takes a value of any storage class, and converts it only as its affinity says. */
const MIXED = [["7", "'7'", "7.0"], "1.5", "'word'", "''", "x'37'"];
const BROKEN_TEXT = ["cast(x'c328' as text)", "cast(x'c329' as text)", "'a' || char(0) || 'b'"];
const ISO = texts(
  "2024-01-01T10:00:00.000Z",
  "2024-01-01T10:00:00.123Z",
  "1969-12-31T23:59:59.999Z",
  "2024-03-10T02:30:00.000Z",
);
const OTHER_INSTANTS = texts(
  ["2024-01-01T10:00:00Z", "2024-01-01 10:00:00", "2024-01-01T11:00:00+01:00"],
  "2024-01-01 10:00",
  "2024-01-01",
  "2024-01-01 10:00:00.5",
);
const NUMERALS = [["7", "'7'", "'07'", "'7.0'"], ["1", "'1'", "' 1'"], "0", "-3", "42"];

export const sqlite = {
  definitions: {},
  identities: [
    { sql: "integer", referrer: "integer" },
    { sql: "integer", referrer: "text", unlike: ["text"] },
    { sql: "integer primary key autoincrement", referrer: "int" },
  ],
  insertClause: "",
  tableOptions: [""],
  keyedTableOptions: ["", "", " without rowid"],
  types: [
    type("int", "number", INT32, MIXED, { referrers: ["bigint"], unlike: ["numeric"] }),
    type("integer", "number", INT64),
    type("int", "number", [], NUMERALS, { unlike: ["text", "", "real"] }),
    type("tinyint", "number", INT32),
    type("unsigned big int", "number", INT64, ["18446744073709551615", "1.5"]),
    type("real", "double", DOUBLES, ["9e999", "-9e999", ["-0.0", "0"]]),
    type("double precision", "double", DOUBLES, MIXED),
    type("float", "double", DOUBLES),
    type("numeric", "number", words("0 1 1.5 -0.25 0.1"), [...INT64, ...MIXED]),
    type(
      "decimal(10, 2)",
      "number",
      words("0 1 1.5 -0.01 99999999.99 0.1"),
      words("1.005 0.1+0.2 1e15"),
      { unlike: ["real", "decimal(12, 4)"] },
    ),
    type("decimal(30, 10)", "number", words("0 1.5 0.1"), [
      ...INT64,
      "12345678901234567890.0123456789",
    ]),
    type("boolean", "number", words("0 1"), ["2", "-1", "'true'", "'f'"]),

    type("text", "text", UNICODE, BROKEN_TEXT, {
      referrers: ["varchar(12)"],
      unlike: ["text collate nocase", ""],
    }),
    type("text", "text", UNICODE, MIXED),
    type("text collate nocase", "text", UNICODE, [], { unlike: ["text", "text collate rtrim"] }),
    type("varchar(12) collate nocase", "text", UNICODE, [], { unlike: ["varchar(12)"] }),
    type("text collate rtrim", "text", UNICODE, [], { unlike: ["text"] }),
    type("varchar(3)", "text", UNICODE),
    type("nchar(12)", "text", UNICODE),
    type("clob", "text", UNICODE),
    type("string", "text", texts("a", "Owls", "owls"), NUMERALS),
    type("blob", "bytes", BYTES),
    type("blob", "text", [], MIXED),
    type("", "text", texts("a", "7", "07", ""), MIXED),
    type("", "number", INT32, [["7", "7.0"], "1.5", "9007199254740993"]),
    type("any", "text", [], MIXED),
    type(
      "uuid",
      "text",
      common.UUIDS,
      texts(["0F8FAD5B-D9CB-469F-A165-70867728950E", "0f8fad5b-d9cb-469f-a165-70867728950e"]),
    ),
    type(
      "text check (COLUMN in ('sad', 'ok', 'Very happy'))",
      "text",
      texts("sad", "ok", "Very happy"),
    ),
    type(
      "text collate nocase check (COLUMN in ('sad', 'ok'))",
      "text",
      texts("sad", "ok"),
      texts(["SAD", "sad"], "Ok"),
    ),
    type(
      "json",
      "json",
      common.DOCUMENTS.filter((each) => /^'[[{]/.test(each)),
      [...common.DOCUMENTS, ...common.AWKWARD_DOCUMENTS],
      NO_KEY,
    ),
    type("jsonb", "json", [], ["jsonb('{\"a\": 1}')", "jsonb('[1]')"], NO_KEY),
    type(
      "text check (json_valid(COLUMN))",
      "json",
      common.DOCUMENTS,
      common.AWKWARD_DOCUMENTS,
      NO_KEY,
    ),

    type("date", "instant", common.DATES, [...SECONDS, "'2024-02-30'", "20240101"]),
    type(
      "time",
      "time",
      common.TIMES,
      texts("12:30", "12:30:00.500", "12:30:00.123456", "24:00:00"),
    ),
    type("datetime", "instant", SECONDS, OTHER_INSTANTS),
    type("datetime", "instant", SECONDS, MICROSECONDS),
    type(
      "datetime",
      "instant",
      texts("2024-01-01 10:00:00.000", "2024-01-01 10:00:00.123"),
      SECONDS,
    ),
    type(
      "datetime",
      "instant",
      ISO,
      texts("2024-01-01T10:00:00.123456Z", "2024-01-01T10:00:00.123999Z"),
    ),
    type("datetime", "instant", words("1704103200000 1704103200123 946684800000"), SECONDS),
    type("datetime", "instant", [], words("2460310.5 2460310.9166666665")),
    type(
      "timestamp",
      "instant",
      words("1704103200 946684800 2147483648"),
      words("1704103200.5 0 -1"),
    ),
    type("text", "instant", ISO, OTHER_INSTANTS),
    type("text", "instant", SECONDS, MICROSECONDS),
  ],
};

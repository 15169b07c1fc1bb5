import { NO_KEY, texts, columnType as type, words } from "./column-type.js";
import * as common from "./common-values.js";

const { WESTERN, UNICODE, INT16, INT32, INT64, SECONDS, MILLISECONDS, MICROSECONDS, FAR_SECONDS } =
  common;

const BYTES = common.HEX.map((hex) => `x'${hex}'`);
const ZERO_DATES = texts("0000-00-00", "2024-00-00", "2024-02-30", "0000-01-01");
const BASIC_PLANE = UNICODE.filter((each) => !/[\u{10000}-\u{10ffff}]/u.test(String(each)));
const WITH_NUL = ["concat('a', char(0), 'b')"];

const varchar = (collation, values, awkward = []) =>
  type(`varchar(12) collate ${collation}`, "text", values, awkward, {
    // With no padding, InnoDB lets a CHAR refer to a text with end spaces that a join cannot find.
    referrers: ["varchar(20)", ...(collation.includes("nopad") ? [] : ["char(12)"])].map(
      (sql) => `${sql} collate ${collation}`,
    ),
  });

const shape = (sql, ...shapes) =>
  type(
    sql,
    "bytes",
    [],
    shapes.map((each) => `st_geomfromtext(${each})`),
    NO_KEY,
  );

export const mysql = {
  definitions: {},
  identities: ["int", "int unsigned", "bigint unsigned", "mediumint"].map((referrer) => ({
    sql: `${referrer} auto_increment`,
    referrer,
  })),
  insertClause: "",
  tableOptions: ["", " default charset utf8mb4", " collate utf8mb4_bin"],
  types: [
    type("tinyint", "number", words("0 1 -128 127 5")),
    type("tinyint unsigned", "number", words("0 1 255 5")),
    type("tinyint(1)", "number", words("0 1"), words("2 -1")),
    type("smallint", "number", INT16),
    type("smallint(5) unsigned zerofill", "number", words("0 1 42 65535")),
    type("mediumint", "number", words("0 1 -8388608 8388607")),
    type("int", "number", INT32),
    type("int unsigned", "number", words("0 1 2147483648 4294967295")),
    type("bigint", "number", INT64),
    type(
      "bigint unsigned",
      "number",
      words("0 1 9007199254740993 9223372036854775807"),
      words("18446744073709551615 18446744073709551614"),
    ),
    type("decimal(10, 2)", "number", words("0 1 1.5 -0.01 99999999.99")),
    type("decimal(6, 2) unsigned zerofill", "number", words("0 1.5 9999.99")),
    type("decimal(30, 0)", "number", [
      ...INT64,
      ...words("123456789012345678901234567890 123456789012345678901234567891"),
    ]),
    type(
      "decimal(65, 30)",
      "number",
      words("0 1 0.123456789012345678901234567891 0.123456789012345678901234567892"),
    ),
    type("float", "single", common.SINGLES),
    type("float(7, 3)", "single", words("0 1.1 -9999.999 0.001")),
    type("double", "double", common.DOUBLES),
    type("double(12, 4)", "double", words("0 1.1 -12345678.1234 0.0001")),
    type("bit(1)", "bits", words("0 1")),
    type("bit(10)", "bits", [], words("0 1 513 1023 49")),
    type("bit(64)", "bits", [], words("0 1 18446744073709551615 9007199254740993")),
    type("year", "number", words("1901 2024 2155 1970"), ["0"]),

    type("varchar(12)", "text", WESTERN),
    type("char(12)", "text", WESTERN),
    varchar("utf8mb4_general_ci", UNICODE, WITH_NUL),
    varchar("utf8mb4_unicode_ci", UNICODE),
    varchar("utf8mb4_unicode_520_ci", UNICODE),
    varchar("utf8mb4_uca1400_as_ci", UNICODE),
    varchar("utf8mb4_turkish_ci", UNICODE),
    varchar("utf8mb4_bin", UNICODE),
    varchar("utf8mb4_nopad_bin", UNICODE),
    varchar("utf8mb4_general_nopad_ci", UNICODE),
    varchar("utf8mb3_general_ci", BASIC_PLANE),
    varchar("utf16_general_ci", UNICODE),
    varchar("latin1_swedish_ci", WESTERN, ["x'81'", "x'80'"]),
    varchar("latin1_german2_ci", WESTERN),
    varchar("latin1_bin", WESTERN),
    varchar("ascii_general_ci", texts(["Owls", "owls"], "a", "", "b "), ["x'e9'"]),
    varchar("cp932_japanese_ci", texts("あ", "ア", ["a", "A"]), ["x'8790'", "x'81e0'"]),
    type("char(12) collate utf8mb4_bin", "text", UNICODE),
    type("tinytext", "text", WESTERN, [], NO_KEY),
    type("text collate utf8mb4_general_ci", "text", UNICODE, WITH_NUL, NO_KEY),
    type("longtext collate utf8mb4_bin", "text", UNICODE, [], NO_KEY),
    type(
      "enum('sad', 'ok', 'Very happy', 'it''s')",
      "text",
      texts("sad", "ok", "Very happy", "it's"),
      ["'none of them'"],
    ),
    type("enum('2', '1', '0')", "text", texts("2", "1", "0")),
    type("enum('', 'a')", "text", [], texts("", "a")),
    type("set('b', 'a', 'c d')", "text", texts("", "a", "b", "a,b", "b,c d")),

    type("binary(3)", "bytes", BYTES),
    type("varbinary(8)", "bytes", BYTES, [], { referrers: ["varbinary(16)"] }),
    type("blob", "bytes", BYTES, [], NO_KEY),
    type("uuid", "text", common.UUIDS),
    type("inet4", "text", [], texts("10.0.0.1", "9.0.0.1", "255.255.255.255")),
    type("inet6", "text", [], texts("::1", "2001:db8::ff00:42:8329", "::ffff:1.2.3.4")),
    type("json", "json", common.DOCUMENTS, common.AWKWARD_DOCUMENTS, NO_KEY),
    shape("point", "'point(1 2)'", "'point(0.1 -3)', 4326"),
    shape("geometry", "'linestring(0 0, 1 1)'", "'polygon((0 0, 1 1, 1 0, 0 0))'"),

    type("date", "text", common.DATES, ZERO_DATES),
    type("time", "time", common.TIMES, texts("838:59:59", "-01:00:00", "24:00:00")),
    type("time(3)", "time", common.FINE_TIMES),
    type("time(6)", "time", common.FINE_TIMES, texts("-00:00:00.000001")),
    type("datetime", "instant", [...SECONDS, ...FAR_SECONDS], ZERO_DATES),
    type("datetime(3)", "instant", [...MILLISECONDS, ...FAR_SECONDS]),
    type("datetime(4)", "instant", MILLISECONDS, MICROSECONDS),
    type("datetime(6)", "instant", MILLISECONDS, MICROSECONDS),
    type("timestamp", "instant", SECONDS, texts("0000-00-00")),
    type("timestamp(3)", "instant", MILLISECONDS),
    type("timestamp(6)", "instant", MILLISECONDS, MICROSECONDS),
  ],
};

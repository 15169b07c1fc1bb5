import { isDeepStrictEqual } from "node:util";
import { SERIAL } from "../random-tables.js";
import { itemsOf } from "./read-value.js";

const TOKEN = /"(?:[^"\\]|\\.)*"|[[\]{}]|[^\s"[\]{},:]+/g;

/** Without white space, and with members in order. Numbers and strings keep their spelling. */
function evenedJson(text) {
  const tokens = text.match(TOKEN) ?? [];
  function next() {
    const token = tokens.shift();
    if (token !== "[" && token !== "{") return token;
    const parts = [];
    while (tokens.length > 0 && !"]}".includes(tokens[0])) {
      parts.push(token === "[" ? next() : `${next()}:${next()}`);
    }
    return `${token}${token === "[" ? parts : parts.sort()}${tokens.shift()}`;
  }
  return next() + tokens.join(" ");
}

/** SQLite's text of a stored string is a literal, and perhaps its hex. */
const evenedCell = (text) =>
  text.replace(/^(?:'(.*)'(?: \w+)?|(.*))$/s, (_, quoted, bare) =>
    quoted === undefined ? evenedJson(bare) : `'${evenedJson(quoted)}'`,
  );

function isSame(before, after, type) {
  if (before === after) return true;
  if (before === null || after === null) return false;
  if (type?.family === "json") return evenedCell(before) === evenedCell(after);
  if (type?.items !== "json") return false;
  return isDeepStrictEqual(
    ...[before, after].map((text) => itemsOf(text).map((item) => item && evenedJson(item))),
  );
}

/** The first way in which two results of `stored` differ, if they do. */
export function storedDifference(expected, actual) {
  for (const [table, rows] of expected) {
    const found = actual.get(table);
    const [wanted, present] = [rows, found].map((list) => list.map((row) => row[SERIAL]).join());
    if (wanted !== present) {
      const detail = `${table.name} has rows [${present}], and should have [${wanted}]`;
      return { symptom: "leaves the wrong rows", detail, columns: table.key };
    }
    for (const [place, row] of rows.entries()) {
      for (const [name, text] of Object.entries(row)) {
        const column = table.columns.find((each) => each.name === name);
        if (isSame(text, found[place][name], column?.type)) continue;
        return {
          symptom: column
            ? `changes a stored value (${column.type.items ?? column.type.family})`
            : "writes to the wrong rows",
          detail: `${table.name}.${name} of row ${row[SERIAL]} is ${found[place][name]}, and should be ${text}`,
          columns: column ? [column] : table.key,
        };
      }
    }
  }
}

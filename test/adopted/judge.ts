// Decides whether an outcome is right, a fair refusal or a failure, and records it.
import { inspect } from "node:util";
import { DataError } from "../../runtime/index.js";
import { createTable, definitionsFor, insertRows } from "./table-sql.js";

export const show = (value) => inspect(value, { depth: 5, breakLength: Infinity, compact: true });

/** What a command said as it ended with a status other than 0. */
export class CommandError extends Error {
  code = "command";
}

export function mismatch(actual, expected, symptom = "gives the wrong rows") {
  if (show(actual) === show(expected)) return undefined;
  return { symptom, detail: `got ${show(actual)}, and plain SQL gives ${show(expected)}` };
}

export const mentions = (text, { name }) => new RegExp(`(\\b|_)${name}(\\b|_)`, "i").test(text);

/** The columns that an error blames, each along with its model. */
function blamedBy(error, tables) {
  if (error instanceof CommandError) {
    const named = tables.filter((table) => mentions(error.message, table));
    return named.flatMap(({ columns }) => columns.filter((each) => mentions(error.message, each)));
  }
  if (!(error instanceof DataError)) return [];
  const table = tables.find(({ name }) => name === error.model?.toLowerCase());
  return (
    table?.columns.filter(({ name }) =>
      error.fields.some((field) => field.split(".")[0] === name),
    ) ?? []
  );
}

/** These say that a wrong value was sent, and that the database happened to catch it. */
const ACCIDENTS = ["unique", "foreignKey"];

export function createJudge({ tally, seed, catalogue }, tables) {
  function script() {
    const filled = tables.filter(({ rows }) => rows.length > 0);
    return [
      ...definitionsFor(tables, catalogue).map(([, sql]) => sql),
      ...tables.map(createTable),
      ...filled.map((table) => insertRows(table, table.rows, catalogue)),
    ].join(";\n");
  }

  function fail(check, call, { symptom, detail, columns }) {
    const place = `${seed} ${tables[0].name}`;
    const types = [...new Set(columns.map(({ sql }) => sql || "no type"))].join(" + ");
    const example = `  seed ${place}: ${call}\n${detail.replace(/^/gm, "  ")}\n${script()};`;
    tally.fail(check, symptom, { types, place, example });
  }

  function problemWith(error, blamed, mayBeRefused) {
    const detail =
      error instanceof DataError || error instanceof CommandError ? error.message : error.stack;
    const code = error.code ?? error.name;
    if (blamed.length === 0)
      return { symptom: `fails without naming model and field (${code})`, detail };
    if (ACCIDENTS.includes(code))
      return { symptom: `breaks a constraint (${code})`, detail, columns: blamed };
    if (blamed.some(mayBeRefused)) return undefined;
    return { symptom: `refuses ordinary values (${code})`, detail, columns: blamed };
  }

  /**
   * `verify` gives a problem or nothing. If it throws, `verifyUnchanged` does so in its place.
   * `columns` are those under test. Returns whether the outcome was right.
   */
  return async function judge(check, subject, verify) {
    const { call, columns, verifyUnchanged, mayBeRefused = ({ isAwkward }) => isAwkward } = subject;
    let problem;
    try {
      problem = await verify();
      if (!problem) tally.count(check, "right");
    } catch (error) {
      const blamed = blamedBy(error, tables);
      const change = await verifyUnchanged?.();
      problem = change
        ? { ...change, symptom: "is refused, and changes data" }
        : problemWith(error, blamed, mayBeRefused);
      if (!problem) {
        tally.refuse(check, `${error.code}: ${blamed.find(mayBeRefused).sql || "no type"}`);
        return false;
      }
    }
    if (problem) fail(check, call, { columns, ...problem });
    return !problem;
  };
}

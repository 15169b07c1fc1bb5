import { listOf } from "../../util/wording.js";
import { error, warning } from "./entry.js";

export const expressions = {
  "unknown-column": error<{ name: string; owners: readonly string[] }>({
    summary: "An expression uses a name that no table in reach has.",
    message: ({ name, owners }) =>
      owners.length === 0
        ? `There is nothing called \`${name}\` here.`
        : `There is no field called \`${name}\` in ${listOf(owners)}.`,
  }),
  "ambiguous-column": error<{ name: string; choices: readonly string[] }>({
    summary: "More than one table in reach has a field of that name.",
    message: ({ name }) => `\`${name}\` could mean more than one field.`,
    help: ({ choices }) => `Write ${listOf(choices)}.`,
  }),
  "ambiguous-quotes": warning<{ text: string; field: string; taken: "string" | "field" }>({
    summary: "Text in double quotes could be a string or a field.",
    message: ({ text, field, taken }) =>
      taken === "string"
        ? `\`"${text}"\` is a string here, and not the field \`${field}\`.`
        : `\`"${text}"\` is the field \`${field}\` here, and not a string.`,
    help: "Write a string in single quotes, and a field with none.",
  }),
  "not-a-value": error<{ name: string; is: string; remedy?: string | undefined }>({
    summary: "A relation, a table, or an embedded, ignored or encrypted field is used as a value.",
    message: ({ name, is }) => `\`${name}\` is ${is}, so it cannot be used here.`,
    help: ({ remedy }) => remedy,
  }),
  "unknown-function": error<{ name: string }>({
    summary: "A function is neither built in nor declared.",
    message: ({ name }) => `There is no function called \`${name}\`.`,
    help: ({ name }) =>
      `If the database has it, declare it for queries: \`function ${name}(value: string): string\`.`,
  }),
  "invalid-call": error<{ problem: string; signature: string }>({
    summary: "A function is called with the wrong number or kind of arguments or clauses.",
    message: ({ problem }) => `${problem}.`,
    help: ({ signature }) => `Write it as \`${signature}\`.`,
  }),
  "type-mismatch": error<{ expected: string; actual: string; remedy?: string | undefined }>({
    summary: "A value's type does not fit where it is used.",
    message: ({ expected, actual }) => `Expected ${expected}, but this is \`${actual}\`.`,
    help: ({ remedy }) => remedy,
  }),
  "maybe-null": error<{ field: string }>({
    summary: "A value that can be null is given to a required field.",
    message: ({ field }) => `\`${field}\` is required, but this can be null.`,
    help: "Say what to use instead with `coalesce(value, fallback)`, or make the field optional.",
  }),
  "null-comparison": error<{ test: string }>({
    summary: "A value is compared with `null`, which is never true.",
    message: () => "A comparison with `null` is never true.",
    help: ({ test }) => `Write \`${test}\`.`,
  }),
  "not-comparable": error<{ type: string; use: string }>({
    summary: "JSON and lists have no order or equality that every database agrees on.",
    message: ({ type, use }) => `A \`${type}\` value cannot be ${use}.`,
    help: "Use a part of it instead, with `json_text`, `json_number`, `length` or `in`.",
  }),
  "invalid-literal": error<{ problem: string }>({
    summary: "A constant is not a value of the type that it needs to have.",
    message: ({ problem }) => `${problem}.`,
  }),
  "invalid-cast": error<{ from: string; to: string }>({
    summary: "A `cast` has no result that every database agrees on.",
    message: ({ from, to }) => `\`${from}\` cannot be cast to \`${to}\`.`,
    help: "A `native` query or view can use a database's own conversions.",
  }),
  "misplaced-expression": error<{ what: string; place: string; remedy?: string | undefined }>({
    summary: "An aggregate, subquery, parameter or changing value is used where it has no meaning.",
    message: ({ what, place }) => `${what} cannot be used in ${place}.`,
    help: ({ remedy }) => remedy,
  }),
  "differs-from-database": warning<{ what: string; instead: string | undefined }>({
    summary: "SQL that was written for the database means something else in a query.",
    message: ({ what }) => `Unlike in the database's own SQL, ${what}.`,
    help: ({ instead }) => instead,
  }),
  "not-portable": error<{ target: string; feature: string; instead?: string | undefined }>({
    summary: "One of the project's targets has no exact way to run an expression or query.",
    message: ({ target, feature }) => `The target \`${target}\` does not support ${feature}.`,
    help: ({ instead }) =>
      instead ?? "Say it another way, use a `native` query or view, or remove the target.",
  }),
};

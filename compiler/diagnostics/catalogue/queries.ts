import { listOf } from "../../util/wording.js";
import { error, warning } from "./entry.js";

export const queries = {
  "unknown-table": error<{ name: string }>({
    summary: "A query reads or writes something that is no model, view or common table.",
    message: ({ name }) => `There is no model or view called \`${name}\`.`,
    help: "A common table that reads itself needs `with recursive`.",
  }),
  "duplicate-table": error<{ name: string }>({
    summary: "Two tables of one `from` or `with` have the same name.",
    message: ({ name }) => `Two tables here are called \`${name}\`.`,
    help: "Give one of them another name.",
  }),
  "invalid-join": error<{ problem: string; remedy: string }>({
    summary: "A join lacks its condition, or has one that it cannot take.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "unnamed-column": error({
    summary: "A column of a view that is worked out has no name.",
    message: () => "This column needs a name.",
    help: "Add `as` and a name after it.",
  }),
  "numbered-column": warning<{ name: string }>({
    summary: "A column of a query's result has no name of its own, and is given one with a number.",
    message: ({ name }) => `This column has no name of its own, so it is called \`${name}\`.`,
    help: "Add `as` and a name after it.",
  }),
  "duplicate-column": error<{ name: string }>({
    summary: "Two columns of a view have the same name.",
    message: ({ name }) => `The result has two columns called \`${name}\`.`,
    help: "Rename one with `as`, or list the columns in place of `*`.",
  }),
  "column-count-mismatch": error<{ what: string; expected: number; actual: number }>({
    summary: "A subquery, row or side of a set operation has the wrong number of columns.",
    message: ({ what, expected, actual }) =>
      `${what} must have ${expected} column${expected === 1 ? "" : "s"}, but has ${actual}.`,
  }),
  "ungrouped-column": error<{ name: string }>({
    summary: "A query that groups its rows uses a field that may differ within a group.",
    message: ({ name }) => `\`${name}\` may differ between the rows of one group.`,
    help: "Add it to `group by`, or use it inside an aggregate such as `max`.",
  }),
  "invalid-clause": error<{ problem: string; remedy?: string | undefined }>({
    summary:
      "A clause such as `order by`, `group by`, `over` or `on conflict` cannot mean anything.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "invalid-recursion": error<{ name: string; rule: string }>({
    summary: "A recursive common table is not of the shape that databases can run.",
    message: ({ name, rule }) => `\`${name}\` is recursive, so it ${rule}.`,
  }),
  "unknown-parameter": error<{ name: string }>({
    summary: "A query uses a parameter that it does not declare.",
    message: ({ name }) => `The query has no parameter called \`${name}\`.`,
    help: ({ name }) => `Declare it after the query's name, as in \`(${name}: string)\`.`,
  }),
  "unused-parameter": error<{ name: string }>({
    summary: "A query declares a parameter that it never uses.",
    message: ({ name }) => `The parameter \`${name}\` is never used.`,
    help: ({ name }) => `Use it as \`:${name}\`, or remove it.`,
  }),
  "read-only": error<{ name: string; reason: string; remedy?: string | undefined }>({
    summary: "A query writes to a view, or to a field that DataSmith or the database keeps up.",
    message: ({ name, reason }) => `\`${name}\` cannot be written here: ${reason}.`,
    help: ({ remedy }) => remedy,
  }),
  "incomplete-insert": error<{ model: string; fields: readonly string[] }>({
    summary: "An insert leaves out a required field that has no default.",
    message: ({ model, fields }) => `An insert into \`${model}\` needs ${listOf(fields, "and")}.`,
  }),
  "invalid-result": error<{ problem: string; remedy?: string | undefined }>({
    summary: "A query's result form does not suit its last statement.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "discarded-rows": warning({
    summary: "A `select` is not its query's last statement, so nothing gets its rows.",
    message: () => "The rows of this statement are thrown away.",
    help: "A query gives the result of its last statement only.",
  }),
  "invalid-view": error<{ problem: string; remedy?: string }>({
    summary: "A view is not one `select`, reads a `single`, or depends on itself.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "invalid-native": error<{ problem: string; remedy?: string | undefined }>({
    summary:
      "A `native` body lacks a target's text or its row, or has something that it cannot hold.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "invalid-function": error<{ problem: string }>({
    summary: "A `function` has a name, parameter or result that a call cannot have.",
    message: ({ problem }) => `${problem}.`,
  }),
  "misplaced-query": error<{ owner: string; kind: string }>({
    summary: "A query is declared in a `type` or a mixin, which has no repository.",
    message: ({ owner, kind }) => `\`${owner}\` is a \`${kind}\`, so it cannot have queries.`,
    help: "Move the query into a model, or to the top level.",
  }),
  "invalid-search": error<{ problem: string; remedy?: string | undefined }>({
    summary: "`@@search` names a field, tokenizer or language that cannot be searched with.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
};

import type { EnumPair, Matching } from "../../../changes/match.js";
import { step, type Step } from "../../../changes/step.js";
import { nodesOf } from "../../../schema/expression-tools.js";
import type { Constant, ValueType } from "../../../schema/types.js";
import {
  enumNameOf,
  enumsOf,
  expressionsOf,
  type Member,
  type Snapshot,
} from "../../../snapshot/index.js";
import { renameSteps } from "../../shared/renames.js";
import { postgresSql } from "../sql/index.js";

const { quoteName, quoteText } = postgresSql;

/**
 * ALTER TYPE can add a value or rename one, but not remove or move one, and an added value cannot
 * be used before the commit: https://www.postgresql.org/docs/current/sql-altertype.html
 */
export function altersEnumInPlace(pair: EnumPair, matching: Matching): boolean {
  const { before, after, members } = pair;
  const staying = after.members.filter((member) => !members.added.includes(member));
  const keepsOrder =
    members.dropped.length === 0 &&
    members.pairs.every((m) => before.members.indexOf(m.before) === staying.indexOf(m.after));
  const converts = matching.tables.pairs
    .flatMap((table) => table.columns.pairs)
    .some((columns) => {
      const held = enumNameOf(columns.before.type) === before.name;
      const holds = enumNameOf(columns.after.type) === after.name;
      const isNative = columns.before.native?.postgres ?? columns.after.native?.postgres;
      const reshaped = columns.before.type.kind !== columns.after.type.kind;
      return (held || holds) && (held !== holds || reshaped || isNative !== undefined);
    });
  // On the way down, a required column that comes back is filled with the first member.
  const fillsWithFirst = matching.tables.pairs
    .flatMap((table) => table.columns.added)
    .some((column) => enumNameOf(column.type) === after.name);
  const isUsed = (member: Member): boolean =>
    (fillsWithFirst && member === after.members[0]) || uses(matching.after, after.name, member);
  // A default, a check or a view follows a renamed value, even where its SQL has not changed.
  const changesHands = members.pairs.some(({ before: earlier, after: later }) =>
    before.members.some((other) => other !== earlier && other.value === later.value),
  );
  return keepsOrder && !converts && !changesHands && !members.added.some(isUsed);
}

function uses(snapshot: Snapshot, enumName: string, member: Member): boolean {
  const holds = (type: ValueType, value: Constant): boolean =>
    enumNameOf(type) === enumName && [value].flat().includes(member.name);
  const spells = (sql = ""): boolean => sql.includes(quoteText(member.value));
  const inDefault = snapshot.tables
    .flatMap((table) => table.columns)
    .some(({ type, default: value }) => {
      if (value?.kind === "sql") return value.text.includes(member.value);
      return value?.kind === "constant" && holds(type, value.value);
    });
  const inExpression = snapshot.tables
    .flatMap(expressionsOf)
    .some(
      (expression) =>
        spells(postgresSql.expression(expression, enumsOf(snapshot))) ||
        nodesOf(expression).some(
          (node) => node.kind === "constant" && holds(node.type, node.value),
        ),
    );
  return inDefault || inExpression || snapshot.views.some((view) => spells(view.sql.postgres));
}

export function alterEnumSteps({ after, members }: EnumPair): Step[] {
  const alter = `ALTER TYPE ${quoteName(after.sqlName)}`;
  const renames = members.pairs
    .filter((pair) => pair.before.value !== pair.after.value)
    .map((pair) => ({
      kind: `${after.name} value`,
      from: pair.before.value,
      to: pair.after.value,
      statement: (from: string, to: string) =>
        `${alter} RENAME VALUE ${quoteText(from)} TO ${quoteText(to)}`,
    }));
  const additions = members.added.map((member) => {
    const next = after.members
      .slice(after.members.indexOf(member))
      .find((other) => !members.added.includes(other));
    const place = next ? ` BEFORE ${quoteText(next.value)}` : "";
    return step(`Add ${after.name}.${member.name}, which rows can hold after this migration.`, [
      `${alter} ADD VALUE ${quoteText(member.value)}${place}`,
    ]);
  });
  return [...renameSteps(renames), ...additions];
}

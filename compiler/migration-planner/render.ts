import { joinParagraphs, lineComment, printable } from "../changes/script-text.js";
import type { Risk, Statement, Step } from "../changes/step.js";

const RISKS: Record<Risk, string> = {
  mayFail: "may fail on existing rows",
  locks: "locks a large table for a while",
  destroys: "destroys data",
};

export function describeRisks(risks: readonly Risk[]): string {
  return risks.length === 0 ? "safe" : risks.map((risk) => RISKS[risk]).join("; ");
}

/** The text of a script, as docs/migrations.md describes it. */
export function renderScript(steps: readonly Step[]): string {
  if (steps.length === 0) return "-- Nothing changes on this kind of database.\n";
  return joinParagraphs(steps.map(renderStep));
}

function renderStep({ summary, risks, losses, statements }: Step): string {
  return [
    lineComment(`${summary}\nRisk: ${describeRisks(risks)}.`),
    ...losses.map((loss) => `-- dsm:destructive ${printable(loss)}`),
    ...statements.map(renderStatement),
  ].join("\n");
}

function renderStatement(statement: Statement): string {
  if (typeof statement === "string") return `${statement};`;
  if (statement.kind === "guard") {
    const { model, field, message, select } = statement;
    return `-- dsm:guard ${JSON.stringify({ model, field, message })}\n${select};`;
  }
  const { table, columns, constraints, checks, unique, statements } = statement;
  return [
    `-- dsm:rebuild ${JSON.stringify({ table, columns, constraints, checks, unique })}`,
    ...statements.map(renderStatement),
    "-- dsm:end",
  ].join("\n");
}

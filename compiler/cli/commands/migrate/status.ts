import { namesIn, type MigrationStatus } from "../../../../runtime/for-commands.js";
import { countOf } from "../../../util/wording.js";
import type { DatabaseOptions } from "../../database.js";
import { noteOwedMigration } from "../../load-project.js";
import { describeUnadopted, historyProblems, withMigrations } from "../../migrate/context.js";
import { complain, print, printJson, type Color } from "../../terminal.js";

const COLORS: Readonly<Record<MigrationStatus["state"], Color>> = {
  applied: "green",
  baseline: "green",
  pending: "yellow",
  changed: "red",
  dirty: "red",
  unknown: "red",
};

export function run(options: DatabaseOptions & { readonly json?: boolean }): Promise<number> {
  return withMigrations(options, "preview", async (context) => {
    const { project, statuses } = context;
    const problems = historyProblems(statuses);
    if (options.json) {
      printJson({ migrations: statuses, owed: project.plan.owed, problems });
    } else {
      printTable(statuses);
      problems.forEach(complain);
      if (problems.length === 0) print((await describeUnadopted(context)) ?? summaryOf(statuses));
      noteOwedMigration(project);
    }
    return problems.length > 0 ? 1 : 0;
  });
}

function printTable(statuses: readonly MigrationStatus[]): void {
  const width = Math.max(0, ...statuses.map(({ name }) => name.length));
  for (const { name, state, appliedAt, late } of statuses) {
    const remark = appliedAt ?? (late ? "out of order" : "");
    print(`${state.padEnd(8)}  ${name.padEnd(width)}  ${remark}`.trimEnd(), COLORS[state]);
  }
}

function summaryOf(statuses: readonly MigrationStatus[]): string {
  if (statuses.length === 0) return "No migration is recorded yet.";
  const pending = namesIn(statuses, "pending").length;
  if (pending === 0) return "The database is up to date.";
  return `The database is behind by ${countOf(pending, "migration")}. Run \`dsmc migrate up\`.`;
}

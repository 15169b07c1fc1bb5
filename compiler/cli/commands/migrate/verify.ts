import { namesIn } from "../../../../runtime/for-commands.js";
import { countOf } from "../../../util/wording.js";
import { describeDifference, describeFinding, type Drift } from "../../../verify/index.js";
import type { DatabaseOptions } from "../../database.js";
import { noteOwedMigration } from "../../load-project.js";
import {
  describeUnadopted,
  driftFrom,
  historyProblems,
  withMigrations,
} from "../../migrate/context.js";
import { bulleted, note, print, printJson } from "../../terminal.js";

export function run(options: DatabaseOptions & { readonly json?: boolean }): Promise<number> {
  return withMigrations(options, "read", async (context) => {
    const { project, statuses } = context;
    const unadopted = await describeUnadopted(context);
    const problems = unadopted ? [unadopted] : historyProblems(statuses);
    const pending = namesIn(statuses, "pending");
    const applied = statuses.map(({ name }) => name).filter((name) => !pending.includes(name));
    // What an unknown migration did would all look like drift.
    const comparable = namesIn(statuses, "unknown").length === 0;
    const drift = comparable
      ? await driftFrom(context, applied)
      : { differences: [], unmanaged: [] };
    const ok = problems.length === 0 && drift.differences.length === 0;

    if (options.json) {
      printJson({ ok, problems, ...drift, pending });
    } else {
      for (const problem of problems) print(problem, "red");
      if (unadopted) return 1;
      printDrift(drift);
      if (ok)
        print(
          `No drift: the database matches its ${countOf(applied.length, "migration")}.`,
          "green",
        );
      if (pending.length > 0) note(`Still to be applied: ${countOf(pending.length, "migration")}.`);
      noteOwedMigration(project);
    }
    return ok ? 0 : 1;
  });
}

function printDrift({ differences, unmanaged }: Drift): void {
  if (differences.length > 0) {
    print("The database has drifted from its migrations:", "red");
    print(bulleted(differences.map(describeDifference)));
  }
  if (unmanaged.length > 0) {
    print("Not in the schema, and left alone:");
    print(bulleted(unmanaged.map(describeFinding)));
  }
}

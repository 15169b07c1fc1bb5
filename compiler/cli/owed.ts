import type { PlannedProject } from "./load-project.js";
import { note } from "./terminal.js";

export function noteOwedMigration({ plan, stores }: PlannedProject): void {
  if (!plan.owed && !stores.some((store) => store.plan.owed)) return;
  note(
    "A migration is owed: the schema has changes that none records. Run `dsmc migrate new NAME`.",
  );
}

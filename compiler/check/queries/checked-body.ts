import type { QueryStatement } from "../../schema/query.js";
import type { PerTarget } from "../../schema/types.js";
import type { Produced } from "./results.js";
import type { Owner } from "./statements.js";

export interface CheckedBody {
  readonly statements: PerTarget<readonly QueryStatement[]>;
  /** Absent where the last statement gives no rows. */
  readonly produced: Produced | undefined;
}

/** Tells whether any error has been reported since this call. */
export function faultWatcher({ context }: Pick<Owner, "context">): () => boolean {
  const { diagnostics } = context.project;
  const start = diagnostics.length;
  return () => diagnostics.slice(start).every(({ severity }) => severity !== "error");
}

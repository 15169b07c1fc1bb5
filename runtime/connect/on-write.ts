import { QueryError } from "../errors.js";
import { assertFunction, subscription } from "../live/callbacks.js";
import type { Subscription } from "../live/types.js";
import type { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { addHook, type WriteEvent } from "../write/hooks.js";
import type { ProjectDefinition } from "./project.js";

/** `given` is a hook, or the name of a repository and a hook. */
export function onWrite(
  project: ProjectDefinition,
  session: Session,
  given: readonly unknown[],
  handleFor: (scope: Scope) => object,
): Subscription {
  const hook = given.at(-1) as (write: WriteEvent, tx: object) => unknown;
  assertFunction(hook, "onWrite");
  const model = given.length > 1 ? modelBehind(project, given[0]) : undefined;
  return subscription(
    addHook(session, { model, run: (write, scope) => hook(write, handleFor(scope)) }),
  );
}

/** A hook for a misspelt name would never run, and nobody would know. */
function modelBehind({ repositories }: ProjectDefinition, name: unknown): string {
  const tables = Object.entries(repositories).filter(([, [{ view }]]) => !view);
  const [definition] = tables.find(([key]) => key === name)?.[1] ?? [];
  if (definition) return definition.name;
  const names = tables.map(([key]) => key).join(", ");
  throw new QueryError(`onWrite takes the name of a repository that is written: ${names}.`);
}

import { checkedAs, type Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Session } from "../session/session.js";
import { wholeSecond } from "../values/defaults.js";
import { microsecondText } from "../values/microseconds.js";

/** Fills in the audit fields of a new row, where the caller has not. */
export function stampNew(session: Session, model: Model, values: unknown[]): void {
  const { audit } = model.definition;
  if (!audit) return;
  const now = new Date();
  for (const column of model.columnsOf(Object.values(audit))) {
    if (values[column.index] === undefined)
      values[column.index] = stamp(session, model, column, now);
  }
}

export function stampChanged(session: Session, model: Model, values: unknown[]): void {
  if (!model.definition.audit) return;
  const now = new Date();
  for (const column of changeStamps(model))
    values[column.index] = stamp(session, model, column, now);
}

/** The audit fields that every change sets. */
export function changeStamps(model: Model): Column[] {
  const { updatedAt, updatedBy } = model.definition.audit ?? {};
  return model.columnsOf([updatedAt, updatedBy].filter((name) => name !== undefined));
}

export function instantFor({ definition }: Column, now: Date): Date | string {
  if (definition.type === "datetime" && definition.precision) return microsecondText(now);
  return definition.type === "datetime" && definition.stored === "epochSeconds"
    ? wholeSecond(now)
    : now;
}

function stamp(session: Session, model: Model, column: Column, now: Date): unknown {
  if (column.definition.type === "datetime") return instantFor(column, now);
  const actor = session.actor();
  if (actor !== null) return checkedAs(model.name, column, column.check, actor);
  if (column.nullable) return null;
  throw model.invalid(column.path, "needs an actor: use db.withActor(), or connect's `actor`");
}

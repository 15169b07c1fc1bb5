import type { Column } from "../catalog/column.js";
import type { Dialect } from "../contracts/dialect.js";
import { QueryError } from "../errors.js";
import type { Operation, Reader, TableWrite } from "../session/operation.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { hasWideIntegers } from "../values/value-type.js";

/** The values of one call, gathered while its shape is worked out. */
export class Bindings {
  readonly values: unknown[] = [];
  /** A Kysely callback may give other SQL each time. */
  cacheable = true;

  /** Gives the number for `slot`. */
  add(value: unknown): number {
    return this.values.push(value) - 1;
  }
}

type Vet = (reader: Reader, parameter: unknown) => Promise<void> | undefined;

class Slot {
  readonly index: number;
  readonly subject: Column | undefined;
  readonly vet: Vet | undefined;

  constructor(index: number, subject?: Column, vet?: Vet) {
    this.index = index;
    this.subject = subject;
    this.vet = vet;
  }
}

/** Stands in the SQL for the value that each call binds at `index`. Errors name its `subject`. */
export function slot(index: number, subject?: Column, vet?: Vet): Sql {
  return sql`${new Slot(index, subject, vet)}`;
}

/** SQL that was built once for a shape of call. */
export interface Plan extends Operation {
  /** Slots and constants, as the SQL has them. */
  readonly parameters: readonly unknown[];
  /** The parameters are just slot 0, slot 1 and so on. */
  readonly inOrder: boolean;
}

export interface PlanFacts {
  readonly reads: Iterable<string>;
  readonly write?: TableWrite;
  readonly assigns?: Operation["assigns"];
  readonly locks?: boolean;
  readonly oneRow?: boolean;
  readonly returns?: readonly Column[];
}

export function compilePlan(dialect: Dialect, statement: Sql, facts: PlanFacts): Plan {
  const { texts, values: parameters } = statement.spell(dialect.spelling);
  const most = dialect.insertLimits.parameters;
  if (parameters.length > most) {
    throw new QueryError(
      `This filter has more than ${most} separate values. Put lists in oneOf().`,
    );
  }
  const inOrder = parameters.every((each, index) => each instanceof Slot && each.index === index);
  const slots = parameters.map((each) => (each instanceof Slot ? each : undefined));
  return {
    sql: texts.reduce((whole, text, at) => whole + dialect.spelling.parameter(at) + text),
    writes: facts.write !== undefined,
    locks: facts.locks,
    oneRow: facts.oneRow,
    wideIntegers: facts.returns?.some(({ definition }) => hasWideIntegers(definition)) ?? false,
    reads: [...facts.reads],
    write: facts.write,
    store: dialect.store,
    assigns: facts.assigns,
    subjects: slots.map((each) => each?.subject),
    vet: vetOf(slots),
    parameters,
    inOrder,
  };
}

function vetOf(slots: readonly (Slot | undefined)[]): Operation["vet"] {
  const vets = slots.flatMap((each, at) => (each?.vet ? [{ at, vet: each.vet }] : []));
  if (vets.length === 0) return undefined;
  return (reader, parameters) => {
    let pending: Promise<void> | undefined;
    for (const { at, vet } of vets) {
      const next = (): Promise<void> | undefined => vet(reader, parameters[at]);
      pending = pending ? pending.then(next) : next();
    }
    return pending;
  };
}

export function bind(plan: Plan, values: readonly unknown[]): readonly unknown[] {
  if (plan.inOrder && plan.parameters.length === values.length) return values;
  return plan.parameters.map((each) => (each instanceof Slot ? values[each.index] : each));
}

export function names(columns: readonly Column[]): Sql {
  return sql.join(columns.map(({ sqlName }) => sql.id(sqlName)));
}

export function shapeOf(columns: readonly Column[]): string {
  return columns.map(({ index }) => index).join();
}

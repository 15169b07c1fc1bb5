import { DummyDriver, Kysely, sql } from "kysely";
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Dialect, Sql } from "../contracts/dialect.js";
import { QueryError } from "../errors.js";
import type { Operation, TableWrite } from "../session/operation.js";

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

class Slot {
  readonly index: number;

  constructor(index: number) {
    this.index = index;
  }
}

/** Stands in the SQL for the value that each call binds at `index`. */
export function slot(index: number): Sql {
  return sql.val(new Slot(index));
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

const compilers = new WeakMap<Dialect, Kysely<unknown>>();

export function compilePlan(dialect: Dialect, statement: Sql, facts: PlanFacts): Plan {
  let compiler = compilers.get(dialect);
  if (!compiler) {
    compiler = new Kysely({
      dialect: { ...dialect.kysely, createDriver: () => new DummyDriver() },
    });
    compilers.set(dialect, compiler);
  }
  const { sql: text, parameters } = statement.compile(compiler);
  const most = dialect.insertLimits.parameters;
  if (parameters.length > most) {
    throw new QueryError(
      `This filter has more than ${most} separate values. Put lists in oneOf().`,
    );
  }
  const inOrder = parameters.every((each, index) => each instanceof Slot && each.index === index);
  return {
    sql: text,
    writes: facts.write !== undefined,
    locks: facts.locks,
    oneRow: facts.oneRow,
    wideIntegers: facts.returns?.some(({ definition }) => definition.type === "bigint") ?? false,
    reads: [...facts.reads],
    write: facts.write,
    store: dialect.store,
    assigns: facts.assigns,
    parameters,
    inOrder,
  };
}

export function bind(plan: Plan, values: readonly unknown[]): readonly unknown[] {
  if (plan.inOrder && plan.parameters.length === values.length) return values;
  return plan.parameters.map((each) => (each instanceof Slot ? values[each.index] : each));
}

/** Calls with the same `shape` must need the same SQL. With no shape, nothing is kept. */
export function cached<T extends object>(model: Model, shape: string | false, build: () => T): T {
  if (shape === false) return build();
  return (model.plans.get(shape) ?? model.plans.set(shape, build())) as T;
}

export function names(columns: readonly Column[]): Sql {
  return sql.join(columns.map(({ sqlName }) => sql.id(sqlName)));
}

export function shapeOf(columns: readonly Column[]): string {
  return columns.map(({ index }) => index).join();
}

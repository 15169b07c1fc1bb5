import { checkedAs, type Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Dialect } from "../contracts/dialect.js";
import type { Session } from "../session/session.js";
import { writeCheck, type Check } from "../values/check-value.js";
import type { RawRow } from "../values/codec.js";
import { toHex } from "../values/hex.js";
import { instantFor, stampNew } from "../write/stamps.js";
import type { BindingDefinition, ParameterForm } from "./definition.js";

/** One run of a query. */
export interface Call {
  readonly session: Session;
  /** The checked arguments, by the index of their column. */
  readonly values: readonly unknown[];
  /** The values for the written model's columns, by their index, as they are bound. */
  readonly written: unknown[];
  /** The defaults made so far, by the same index, so that each stage binds the same ones. */
  readonly made: unknown[];
  /** From the stage before. */
  readonly found?: readonly RawRow[];
}

export type Binder = (call: Call) => unknown;

export function binderFor(
  binding: BindingDefinition,
  parameters: readonly Column[],
  model: Model | undefined,
  dialect: Dialect,
): Binder {
  const parameterNamed = (name: string): Column =>
    parameters.find(({ sqlName }) => sqlName === name)!;
  if (typeof binding === "string") {
    const { index, encode } = parameterNamed(binding);
    return ({ values }) => (values[index] === null ? null : encode(values[index]));
  }
  if ("as" in binding) return inForm(binding.as, parameterNamed(binding.parameter), dialect);
  if ("found" in binding) {
    const place = binding.found;
    if (place === "rows") return ({ found = [] }) => asJson(found);
    return ({ found }) => {
      const value = found![0]![place];
      return typeof value === "number" ? String(value) : value;
    };
  }
  const target = model!;
  const column = target.column(binding.column)!;
  const valueOf =
    binding.parameter === undefined
      ? madeFor(column, target)
      : checkedFor(column, target, parameterNamed(binding.parameter));
  // The SQL itself turns a datetime into the form that its column keeps.
  const { stored, ...type } = { stored: undefined, ...column.definition };
  const plain = stored?.startsWith("epoch") ? { ...type, finerOn: [] } : type;
  const encode =
    column.definition.encrypted === undefined ? target.dialect.codec(plain).encode : column.encode;
  return (call) => {
    const value = (call.written[column.index] = valueOf(call));
    return value === null ? null : encode(value);
  };
}

const callsByModel = new WeakMap<Call, Map<Model, Call>>();

/** Where one statement writes to several models, each keeps its own stamps and defaults. */
export function apart(model: Model, binder: Binder): Binder {
  return (call) => {
    let calls = callsByModel.get(call);
    if (!calls) callsByModel.set(call, (calls = new Map()));
    if (!calls.has(model)) calls.set(model, { ...call, written: [], made: [] });
    return binder(calls.get(model)!);
  };
}

function inForm(form: ParameterForm, { index, definition }: Column, dialect: Dialect): Binder {
  // MySQL takes a count as digits, but not as the DOUBLE that a number is sent as.
  if (form === "limit") return ({ values }) => String(values[index] ?? Number.MAX_SAFE_INTEGER);
  if (form === "offset") return ({ values }) => String(values[index] ?? 0);
  const itemsIn = ({ values }: Call): readonly unknown[] | null =>
    values[index] as unknown[] | null;
  if (form === "hasItems") return (call) => itemsIn(call) && Math.sign(itemsIn(call)!.length);
  const { list: _list, ...type } = definition;
  const { encode } = dialect.codec(type);
  // SQL has no empty list.
  return (call) =>
    dialect.packList(
      itemsIn(call)?.length ? itemsIn(call)!.map((item) => encode(item)) : [null],
      type,
    );
}

export function bindAll(binders: readonly Binder[], call: Call): unknown[] {
  return binders.map((binder) => binder(call));
}

export function asJson(rows: readonly RawRow[]): string {
  const plain = (value: unknown): unknown => {
    if (value instanceof Uint8Array) return toHex(value);
    // MySQL's JSON parser may change a float's last digits, and its reading of a text does not.
    const isFloat = typeof value === "number" && !Number.isSafeInteger(value);
    return isFloat || typeof value === "bigint" ? String(value) : value;
  };
  return JSON.stringify(rows.map((row) => row.map(plain)));
}

/** The column's size and rules, for a value that is already of its stored type. */
export function storedValueCheck({ definition }: Column): Check {
  const { scalar: _scalar, ...stored } = definition;
  return stored.type === "json" ? (value) => value : writeCheck(stored);
}

function checkedFor(column: Column, model: Model, parameter: Column): Binder {
  const check = storedValueCheck(column);
  return ({ values }) => {
    const value = values[parameter.index];
    if (value !== null) return checkedAs(model.name, column, check, value);
    if (!column.nullable) throw model.invalid(column.path, "must not be null");
    return null;
  };
}

function madeFor(column: Column, model: Model): Binder {
  if (column === model.softDelete) return () => instantFor(column, new Date());
  if (!Object.values(model.definition.audit ?? {}).includes(column.sqlName)) {
    return ({ made }) => (made[column.index] ??= column.definition.default?.() ?? null);
  }
  // All of a row's stamps are made at once, so that its two times are the same.
  return ({ session, written }) => {
    stampNew(session, model, written);
    return written[column.index];
  };
}

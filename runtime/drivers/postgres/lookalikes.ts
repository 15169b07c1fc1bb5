import { sql, type Sql } from "../../sql-text/fragment.js";
import { decimalLoss, floatLoss, type Lookalikes } from "../../values/codec.js";
import { formatDecimal, parseDecimal } from "../../values/decimal.js";
import type { ElementType } from "../../values/value-type.js";
import { jsonNull } from "../shared/json-null.js";
import { serverInstants } from "../shared/server-instants.js";

/** Gives a parameter the type of its column, whatever `@native` has made that. */
function typedAs(stored: Sql, given: Sql): Sql {
  return sql`(case when false then ${stored} else ${given} end)`;
}

/** For a `numeric` with no scale, which would keep the zeros that its field pads a value with. */
export function withoutEndZeros(decimal: unknown): unknown {
  const parts = typeof decimal === "string" && parseDecimal(decimal);
  return parts ? formatDecimal(parts, 0) : decimal;
}

export function elementLookalikes(type: ElementType): Lookalikes | undefined {
  switch (type.type) {
    case "datetime": {
      const name = sql.raw(type.stored === "sqlText" ? "timestamp" : "timestamptz");
      return serverInstants(
        type,
        (stored, given) =>
          sql`(${stored} <> ${given} and date_trunc('milliseconds', ${stored}::${name}) = ${typedAs(stored, given)}::${name})`,
      );
    }
    case "decimal":
      return {
        lossOf: (raw) => decimalLoss(raw, type.scale),
        isRespelt: (raw) => type.unscaled === true && withoutEndZeros(raw) !== raw,
        // An `oid` has no cast to `numeric`.
        readsAs: (stored, given) =>
          sql`round(${stored}::text::numeric, ${sql.lit(type.scale)}) = ${typedAs(stored, given)}::text::numeric`,
      };
    case "float":
      return {
        lossOf: floatLoss,
        existFor: (parameter) => parameter === 0,
        readsAs: (stored, given) => sql`${stored} = ${given}`,
      };
    case "json":
      return jsonNull(
        type,
        (stored, given) => sql`${stored}::text = 'null' and ${typedAs(stored, given)} is null`,
      );
    default:
      return undefined;
  }
}

export function statesBounds(raw: unknown): boolean {
  return (raw as string).startsWith("[");
}

/** An array may count its items from any number, and a list is read without that. */
export function arrayLookalikes(
  element: Lookalikes | undefined,
  itemsOf: (raw: unknown) => readonly unknown[],
): Lookalikes {
  return {
    lossOf(raw) {
      if (statesBounds(raw)) return "does not count its items from 1";
      const loss = element && itemsOf(raw).map(element.lossOf).find(Boolean);
      return loss && `has an item that ${loss}`;
    },
    isRespelt: (raw) => element?.isRespelt !== undefined && itemsOf(raw).some(element.isRespelt),
    readsAs(stored, given) {
      const [held, proposed] = [sql`dsm_held`, sql`dsm_given`];
      const alike = element ? sql` or ${element.readsAs(held, proposed)}` : sql``;
      const isOdd = element ? sql`array_ndims(${stored}) = 1` : sql`array_lower(${stored}, 1) <> 1`;
      const pairs = sql`unnest(${stored}, ${typedAs(stored, given)}) as dsm_pair (${held}, ${proposed})`;
      const same = sql`${held}::text = ${proposed}::text${alike}`;
      return sql`(${isOdd} and not exists (select from ${pairs} where (${same}) is not true))`;
    },
  };
}

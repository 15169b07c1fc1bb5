import type { CleanedWhere } from "better-auth/adapters";
import * as dsm from "dsmc/runtime";

/** All the conditions that are joined by AND, and one of those that are joined by OR. */
export function filterOf(where: readonly CleanedWhere[]): unknown {
  const joinedBy = (connector: string): unknown[] =>
    where
      .filter((each) => each.connector === connector)
      .map((each) => ({ [each.field]: conditionOf(each) }));
  const alternatives = joinedBy("OR");
  return dsm.and(...joinedBy("AND"), ...(alternatives.length > 0 ? [dsm.or(...alternatives)] : []));
}

function conditionOf({ operator, value, mode }: CleanedWhere): unknown {
  const options = { ignoreCase: mode === "insensitive" };
  function anyOf(values: readonly unknown[]): unknown {
    // A numbered id that arrives as other text has become NaN, and is no row's.
    const possible = values.filter((each) => !Number.isNaN(each));
    if (!options.ignoreCase) return possible.length === 1 ? possible[0] : dsm.oneOf(possible);
    return dsm.or(
      ...possible.map((each) => (typeof each === "string" ? dsm.equalsIgnoreCase(each) : each)),
    );
  }
  switch (operator) {
    case "eq":
      return anyOf([value]);
    case "ne":
      return dsm.not(anyOf([value]));
    case "in":
      return anyOf([value].flat());
    case "not_in":
      return dsm.not(anyOf([value].flat()));
    case "contains":
      return dsm.contains(value as string, options);
    case "starts_with":
      return dsm.startsWith(value as string, options);
    case "ends_with":
      return dsm.endsWith(value as string, options);
    case "gt":
    case "gte":
    case "lt":
    case "lte":
      return dsm[operator](value);
    default:
      throw new dsm.QueryError(`better-auth's operator ${String(operator)} is not known here.`);
  }
}

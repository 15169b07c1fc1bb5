import { postgresSyntax, quoteName } from "../../../../runtime/for-compiler.js";
import { Unsupported } from "../../../contracts/target-sql.js";
import { createTargetSql } from "../../shared/sql/create-target-sql.js";
import type { SqlDialect } from "../../shared/sql/dialect.js";
import { sql } from "../../shared/sql/fragment.js";
import { aggregate } from "./aggregates.js";
import { arithmetic } from "./arithmetic.js";
import { cast } from "./casts.js";
import { compareStored, fromStorage, inUtc, now, toStorage } from "./datetimes.js";
import { functions, uuid } from "./functions.js";
import { canJoinFully, vetForTable } from "./limits.js";
import { castTo, constant, literal, quoteText, typeName } from "./literals.js";
import { assigned, typeParameters } from "./native-types.js";
import { lock, spellings } from "./spellings.js";
import {
  byCodePoint,
  comparable,
  inList,
  like,
  nocaseSortKey,
  ownCollations,
  recursiveOutput,
} from "./text.js";

const dialect: SqlDialect = {
  syntax: postgresSyntax,
  quoteName,
  quoteText,
  literal,
  constant,
  parameter: (mark, type, enums) => castTo(typeName(type, enums), mark),
  numbered: (position) => `$${position}`,
  fromStorage,
  toStorage,
  inexactStorage: "epochSeconds",
  compareStored,
  besideDate: inUtc,
  now,
  finestNow: ({ native, opaque }) =>
    opaque || native?.postgres ? "statement_timestamp()" : undefined,
  uuid,
  ownCollations,
  collationName: (collation) =>
    quoteName(collation === "nocase" ? "dsm_nocase" : (collation?.postgres ?? "C")),
  nocaseSortKey,
  comparable,
  output: byCodePoint,
  recursiveOutput,
  assigned,
  typeParameters,
  arithmetic,
  like,
  cast,
  functions,
  spellings,
  lock,
  aggregate,
  inList,
  onlyValue: (_, query) => sql(query),
  sameness: { same: "IS NOT DISTINCT FROM", distinct: "IS DISTINCT FROM", hasTruthTests: true },
  crossJoin: "CROSS JOIN",
  noLimit: "ALL",
  nullsFirst: ({ descending }) => descending,
  vetForTable,
  vet(node) {
    if (node.kind === "full" && !canJoinFully(node)) {
      throw new Unsupported("a `full join` with no `=` between a field of each side", node);
    }
  },
};

export const postgresSql = createTargetSql(dialect);

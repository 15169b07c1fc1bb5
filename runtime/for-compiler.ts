// What the compiler shares with the runtime. Nothing here loads Kysely, a driver or a Node module.
export type { BeginOptions, Connection, Executor } from "./contracts/connection.js";
export type { Driver } from "./contracts/driver.js";
export { NOTICES_TABLE, OWN_PREFIX, SEED_TABLE } from "./contracts/own-tables.js";
export { ignoringFailure, select, selectObjects, selectTexts } from "./contracts/plain-sql.js";
export { parseType, spellType, type ColumnTypes } from "./definitions/column-types.js";
export { LIST_MARK } from "./drivers/mysql/list-mark.js";
export { mysqlSyntax } from "./drivers/mysql/sql-syntax.js";
export { documentOf } from "./drivers/postgres/search-document.js";
export { CURRENT_SCHEMA, postgresSyntax } from "./drivers/postgres/sql-syntax.js";
export { errorCodeOf } from "./drivers/sqlite/failures.js";
export { likeToGlob } from "./drivers/sqlite/query-functions-glob.js";
export { itemsOf, piecesOf, textOf, withoutComments } from "./drivers/sqlite/rebuild/pieces.js";
export { sqliteSyntax } from "./drivers/sqlite/sql-syntax.js";
export {
  DatabaseError,
  DataError,
  DecodeError,
  EncryptionError,
  ForeignKeyError,
  messageOf,
  MigrationError,
  QueryError,
  ReadOnlyError,
  UniqueError,
  ValidationError,
} from "./errors.js";
export type {
  FieldType,
  FormDefinition,
  FormField,
  FormReference,
  FormShape,
  GroupField,
  Labelled,
  ValueField,
} from "./forms/definition.js";
export {
  firstOfEachField,
  FormModel,
  plainAt,
  type FieldProblem,
  type FormColumn,
  type FormMember,
} from "./forms/form-model.js";
export type { Edits } from "./forms/form-state.js";
export type { Choice, Lookup, LookupRequest } from "./forms/lookup.js";
export { setAt, valueAt } from "./forms/paths.js";
export { pictureFormat } from "./forms/picture.js";
export type { PlainRow } from "./forms/plain.js";
export { NO_SUCH_ROW, problemsOf } from "./forms/problems.js";
export { fromText, isNumeric, jsonFault, parseJson, toText } from "./forms/text.js";
export { CONFLICT_ID, type ParameterForm, type Stages } from "./named-queries/definition.js";
export { DATABASE_MEMBERS, OBJECT_MEMBERS, REPOSITORY_MEMBERS } from "./reserved-names.js";
export { removeValues, Secrets } from "./session/secrets.js";
export { sql, type Sql } from "./sql-text/fragment.js";
export { backquoteName, quoteName, quoteText } from "./sql-text/quote.js";
export {
  codeTokens,
  isWord,
  tokenizeSql,
  unquote,
  type SqlSyntax,
  type SqlToken,
} from "./sql-text/tokens.js";
export { getOwn, isRecord, setOwn, type Row } from "./util/objects.js";
export { diskPartsOf, isInMemory } from "./util/urls.js";
export { rulesOf } from "./values/check-rules.js";
export {
  checkBigint,
  checkDate,
  checkDatetime,
  checkDecimal,
  checkFloat,
  checkInt,
  checkLength,
  checkLong,
  checkString,
  checkTime,
  checkUuid,
  countCharacters,
  decimalPartsOf,
} from "./values/check-scalars.js";
export { operandCheck } from "./values/check-value.js";
export { decodeBigint, type RawRow } from "./values/codec.js";
export { finerDigits, TOO_FINE } from "./values/date-reading.js";
export { checkMicroseconds, microsecondText } from "./values/microseconds.js";
export { paddedInstant, PADDED_INSTANT } from "./values/date-reading.js";
export { parseInstant } from "./values/datetime.js";
export { formatDecimal, fromUnits, parseDecimal } from "./values/decimal.js";
export { fromHex, toHex } from "./values/hex.js";
export { InvalidValue, refuse } from "./values/invalid-value.js";
export { parseMarked, STRING_OR_NUMBER, stringifyMarked } from "./values/json-digits.js";
export { losesSomething, withUnseen } from "./values/json-origin.js";
export { lowerCase } from "./values/lower-case.js";
export type { Json, ValueDefinition, ValueType } from "./values/value-type.js";

import type { Capabilities } from "../../contracts/capabilities.js";
import { refusals } from "./refusals.js";

const BUILT_IN_TYPES = `aclitem any anyarray anycompatible anycompatiblearray
  anycompatiblemultirange anycompatiblenonarray anycompatiblerange anyelement anyenum anymultirange
  anynonarray anyrange bigserial bit bool box bpchar bytea char cid cidr circle cstring date
  datemultirange daterange event_trigger fdw_handler float4 float8 gtsvector index_am_handler inet
  int2 int2vector int4 int4multirange int4range int8 int8multirange int8range internal interval json
  jsonb jsonpath language_handler line lseg macaddr macaddr8 money name numeric nummultirange
  numrange oid oidvector path point polygon record refcursor regclass regcollation regconfig
  regdictionary regnamespace regoper regoperator regproc regprocedure regrole regtype serial serial2
  serial4 serial8 smallserial table_am_handler text tid time timestamp timestamptz timetz trigger
  tsm_handler tsmultirange tsquery tsrange tstzmultirange tstzrange tsvector txid_snapshot unknown
  uuid varbit varchar void xid xid8 xml`;

/** From the manual's "PostgreSQL Limits", "System Columns" and "Generated Columns". */
export const postgresCapabilities: Capabilities = {
  displayName: "PostgreSQL",
  maxColumns: 1600,
  maxIndexParts: 32,
  maxDecimalPrecision: 1000,
  maxStringLength: 10_485_760,
  maxEnumValueBytes: 63,
  // A B-tree takes jsonb, but then refuses any row whose document is larger than a third of a page.
  unindexableTypes: ["json"],
  indexMethods: ["hash", "gin", "gist", "spgist", "brin"],
  uncollatedText: (length, isList) =>
    (length === undefined ? "text" : `varchar(${length})`) + (isList ? "[]" : ""),
  secondDigits: ({ native }) =>
    native?.postgres === undefined ? undefined : Number(/\((\d)\)/.exec(native.postgres)?.[1] ?? 6),
  autoOutsideLoneKey: true,
  autoTypes: ["smallint", "integer", "bigint", "int", "int2", "int4", "int8"],
  computedInKey: true,
  computedReadsComputed: false,
  // pg_catalog is searched first, so its tables would hide ours.
  reservedPrefixes: ["pg_"],
  reservedColumns: ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"],
  builtInTypeNames: BUILT_IN_TYPES.split(/\s+/),
  refusals,
  search: {
    tokenizers: ["unicode61"],
    languages: `simple english danish dutch finnish french german hungarian italian norwegian
    portuguese romanian russian spanish swedish turkish`.split(/\s+/),
  },
};

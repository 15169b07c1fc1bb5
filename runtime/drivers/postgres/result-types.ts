import pg, { type CustomTypesConfig, type FieldDef } from "pg";
import { identity } from "../../util/objects.js";
import { instants } from "./codecs.js";

const { builtins } = pg.types;

export type Parser = (text: string) => unknown;

const PARSED_ON_ARRIVAL = new Map<number, Parser>([
  [builtins.BOOL, (text) => text === "t"],
  [builtins.INT2, Number],
  [builtins.INT4, Number],
  [builtins.OID, Number],
  [builtins.FLOAT4, Number],
  [builtins.FLOAT8, Number],
]);

/** Given with each query, so that parsers which an application sets on `pg` do not reach us. */
export const resultTypes = {
  getTypeParser: (type: number): Parser => PARSED_ON_ARRIVAL.get(type) ?? identity,
} as CustomTypesConfig;

export function parsedColumns(fields: readonly FieldDef[]): { position: number; parse: Parser }[] {
  return fields.flatMap(({ dataTypeID }, position) => {
    const parse = PARSED_ON_ARRIVAL.get(dataTypeID);
    return parse ? { position, parse } : [];
  });
}

const NATURAL = new Map<number, Parser>([
  [builtins.INT8, (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text))],
  [builtins.TIMESTAMP, instants.decode],
  [builtins.TIMESTAMPTZ, instants.decode],
  [builtins.DATE, identity],
  [builtins.BYTEA, (text) => new Uint8Array(Buffer.from(text.slice(2), "hex"))],
]);

/** For a column that the schema knows nothing about. */
export function naturalDecoder(type: number): (raw: unknown) => unknown {
  if (PARSED_ON_ARRIVAL.has(type)) return identity;
  const parse = NATURAL.get(type) ?? (pg.types.getTypeParser(type) as Parser);
  return (raw) => (raw === null ? null : parse(raw as string));
}

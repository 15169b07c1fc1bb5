import type { Query, RowResult } from "../../schema/query.js";
import type { Field } from "../../schema/schema.js";
import { docComment, memberName, toIdentifier } from "../code/text.js";
import type { Context } from "../context.js";
import { insertMembers, interfaceOf, mayBeLeftOut, rowMembers } from "../field-interfaces.js";
import { fieldType } from "../value-types.js";
import { queryDefinition } from "./definition.js";

export interface EmittedQuery {
  /** Its types and its definition, for the top level of the module. */
  readonly declarations: readonly string[];
  /** The getter in its class. */
  readonly member: string;
}

export function emitQuery(context: Context, query: Query, module: string): EmittedQuery {
  const { file, names } = context;
  const { parameters, result } = query;
  const stem =
    (query.model === undefined ? "" : names.of(query.model).name) +
    capitalized(toIdentifier(query.name));
  // Two queries may have names that differ only in what an identifier cannot hold.
  const own = (wanted: string): string => names.own(wanted, `${module}#${query.name}`).name;
  const declarations: string[] = [];

  let given = "[]";
  if (parameters.fields.length > 0) {
    const type = own(`${stem}Parameters`);
    declarations.push(interfaceOf(type, insertMembers(context, parameters.fields)));
    given = `[parameters${parameters.fields.every(mayBeLeftOut) ? "?" : ""}: ${type}]`;
  }

  let type = `${file.runtimeType("CountQuery")}<${given}>`;
  let ownRow: string | undefined;
  if (result.form !== "count") {
    const row =
      result.rowOf === undefined ? (ownRow = own(`${stem}Row`)) : file.type(names.of(result.rowOf));
    if (ownRow) declarations.push(interfaceOf(ownRow, rowMembers(context, result.row.fields)));
    type = `${file.runtimeType("RowQuery")}<${given}, ${resultType(context, result, row)}, ${row}>`;
  }

  const definition = own(`${stem.charAt(0).toLowerCase()}${stem.slice(1)}Query`);
  const definitionType = file.runtimeType("QueryDefinition") + (ownRow ? `<${ownRow}>` : "");
  declarations.push(
    `const ${definition}: ${definitionType} = ${queryDefinition(context, query, ownRow !== undefined)};`,
  );
  const body = `return ${file.runtimeValue("namedQuery")}(this, ${definition});`;
  return {
    declarations,
    member: `${docComment(query.doc)}get ${memberName(query.name)}(): ${type} {\n${body}\n}`,
  };
}

function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

function resultType(context: Context, result: RowResult, row: string): string {
  const fieldNamed = (name: string | undefined): Field =>
    result.row.fields.find((field) => field.name === name)!;
  const value = result.value === undefined ? undefined : fieldNamed(result.value);
  const item = value ? fieldType(context, value) : row;
  switch (result.form) {
    case "rows":
      return `${row}[]`;
    case "one":
      return `${row} | null`;
    case "value":
      return result.certain || value?.optional ? item : `${item} | null`;
    case "map":
    case "group": {
      const held = result.form === "map" ? item : `(${item})[]`;
      return `${context.names.global("Map")}<${fieldType(context, fieldNamed(result.key))}, ${held}>`;
    }
  }
}

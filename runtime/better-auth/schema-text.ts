// The models that better-auth and its plugins need, for its `generate` command.
import type { BetterAuthDBSchema, DBFieldAttribute } from "better-auth/db";
import type { BetterAuthOptions } from "better-auth/types";

const TYPES: Readonly<Record<string, string>> = {
  number: "int",
  boolean: "bool",
  date: "datetime",
  json: "json",
  "string[]": "string[]",
  "number[]": "float[]",
};

const ACTIONS = {
  cascade: "cascade",
  restrict: "restrict",
  "no action": "noAction",
  "set null": "setNull",
  "set default": "setDefault",
};

/** `api_key` and `apiKey` are both the model `ApiKey`. */
export function modelName(name: string): string {
  return name.replace(/(?:^|[_-]+)(.)/g, (_, first: string) => first.toUpperCase());
}

export function schemaText(tables: BetterAuthDBSchema, options: BetterAuthOptions): string {
  const isNumbered = options.advanced?.database?.generateId === "serial";
  const idType = isNumbered ? "int" : "string";
  const tableOf = (key: string): BetterAuthDBSchema[string] | undefined =>
    tables[key] ?? Object.values(tables).find((table) => table.modelName === key);
  const modelOf = (key: string): string => modelName(tableOf(key)?.modelName ?? key);
  const fieldOf = (key: string, field: string): string =>
    tableOf(key)?.fields[field]?.fieldName ?? field;

  function reference(name: string, { references }: DBFieldAttribute): string | undefined {
    if (!references) return undefined;
    const { model, field, onDelete = "cascade" } = references;
    const target = modelOf(model) + (field === "id" ? "" : `.${fieldOf(model, field)}`);
    const relation = /.(Id|_id)$/.test(name) ? "" : `, as: ${name}Row`;
    return `@references(${target}${relation}, onDelete: ${ACTIONS[onDelete]})`;
  }

  function line(name: string, field: DBFieldAttribute): string {
    const plain = field.bigint ? "long" : (TYPES[String(field.type)] ?? "string");
    const type = field.references?.field === "id" ? idType : plain;
    return [
      `  ${name}: ${type}${field.required === false ? "?" : ""}`,
      field.unique ? "@unique" : field.index && !field.references && "@index",
      field.returned === false && !field.references && "@secret",
      reference(name, field),
    ]
      .filter(Boolean)
      .join(" ");
  }

  const models = Object.entries(tables)
    .filter(([, table]) => !table.disableMigrations)
    .map(([key, { fields, indexes = [] }]) => {
      const own = Object.entries(fields).filter(([name]) => name !== "id");
      return [
        `model ${modelOf(key)} {`,
        `  id: ${idType} @id${isNumbered ? " @auto" : ""}`,
        ...own.map(([name, field]) => line(fieldOf(key, name), field)),
        ...indexes.map(({ fields: names, unique }) => {
          const list = names.map((name) => fieldOf(key, name)).join(", ");
          return `  @@${unique ? "unique" : "index"}([${list}])`;
        }),
        "}\n",
      ].join("\n");
    });
  return models.join("\n");
}

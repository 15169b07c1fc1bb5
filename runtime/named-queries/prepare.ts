import type { Catalog } from "../catalog/catalog.js";
import { bindColumn, type Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { fieldsMapper, wholeRowMapper, type RowMapper } from "../catalog/row-mapper.js";
import type { FieldDefinitions } from "../definitions/definition.js";
import { layOut, type Group } from "../definitions/layout.js";
import { QueryError } from "../errors.js";
import type { Operation } from "../session/operation.js";
import { hasWideIntegers } from "../values/value-type.js";
import { apart, binderFor, type Binder } from "./bindings.js";
import type {
  AnyQueryDefinition,
  Stages,
  StatementDefinition,
  WriteDefinition,
} from "./definition.js";

export interface Step {
  readonly operation: Operation;
  readonly binders: readonly Binder[];
  readonly write: WriteDefinition | undefined;
  /** The model that it writes to. */
  readonly model: Model | undefined;
  readonly stages: Stages<Step> | undefined;
  readonly singly: boolean;
}

/** A query as one open database sees it. */
export interface PreparedQuery {
  readonly definition: AnyQueryDefinition;
  readonly parameters: Group<Column>;
  readonly steps: readonly Step[];
  readonly row: { readonly columns: readonly Column[]; readonly map: RowMapper } | undefined;
  /** A failure after the first write must undo that write. */
  readonly needsTransaction: boolean;
}

const prepared = new WeakMap<Catalog, Map<AnyQueryDefinition, PreparedQuery>>();

export function prepareQuery(catalog: Catalog, definition: AnyQueryDefinition): PreparedQuery {
  let queries = prepared.get(catalog);
  if (!queries) prepared.set(catalog, (queries = new Map()));
  let query = queries.get(definition);
  if (!query) queries.set(definition, (query = build(catalog, definition)));
  return query;
}

function build(catalog: Catalog, definition: AnyQueryDefinition): PreparedQuery {
  const { name, result, reads } = definition;
  // The checker has seen to it that all of its tables are in one store.
  const dialect = catalog.dialectOfTable(reads[0]);
  const statements = definition.statements[dialect.name];
  if (!statements)
    throw new QueryError(
      `${name} was not compiled for ${dialect.name}. Add it to the schema's targets.`,
    );
  const parameters = layoutOf(catalog, definition, definition.parameters ?? {});
  const row = rowOf(catalog, definition);

  function stepOf(statement: StatementDefinition, write?: WriteDefinition, owner?: Model): Step {
    const { sql, bind = [], stages, singly = false, locks } = statement;
    const model = write?.table === undefined ? owner : catalog.modelOfTable(write.table);
    const returned = [...(row?.columns ?? []), ...(model?.columnsOf(write?.follow ?? []) ?? [])];
    const operation: Operation = {
      sql: dialect.unrounded?.(sql) ?? sql,
      reads,
      store: dialect.store,
      writes: write !== undefined,
      hasSecrets: model && model.shown !== model.columns,
      ...(locks && { locks }),
      oneRow: definition.single && statement === statements!.at(-1),
      // Only afterwards is it known whether the row was stored.
      ...(singly && { mostChanges: 0 }),
      wideIntegers: returned.some((column) => hasWideIntegers(column.definition)),
      ...(write?.table !== undefined && {
        write: {
          table: write.table,
          operation: write.operation === "softDelete" ? "delete" : write.operation,
        },
      }),
    };
    const inner = Object.entries(stages ?? {}).map(([stage, each]): [string, Step] => [
      stage,
      stepOf(each, stage === "update" || stage === "insist" ? write : undefined, model),
    ]);
    return {
      operation,
      write,
      model,
      binders: bind.map((binding) => {
        const table = typeof binding === "object" && "table" in binding ? binding.table : undefined;
        if (table === undefined) return binderFor(binding, parameters.columns, model, dialect);
        const own = catalog.modelOfTable(table)!;
        return apart(own, binderFor(binding, parameters.columns, own, dialect));
      }),
      stages: stages && Object.fromEntries(inner),
      singly,
    };
  }

  const steps = statements.map((statement) => stepOf(statement, statement.write));
  const { write, stages } = steps.at(-1)!;
  const mayRefuseRows = write && !write.single && ["one", "value", "map"].includes(result);
  const needsTransaction =
    steps.length > 1 || write?.follow !== undefined || Boolean(mayRefuseRows || (write && stages));
  return { definition, parameters, steps, row, needsTransaction };
}

function layoutOf(
  catalog: Catalog,
  { name, reads }: AnyQueryDefinition,
  fields: FieldDefinitions,
): Group<Column> {
  const [dialect, cipher] = [catalog.dialectOfTable(reads[0]), catalog.cipher];
  return layOut({ name, table: "", fields }, (column) => bindColumn(column, name, dialect, cipher));
}

function rowOf(catalog: Catalog, definition: AnyQueryDefinition): PreparedQuery["row"] {
  const { name, row, mapRow } = definition;
  if (row === undefined) return undefined;
  if (typeof row === "string") {
    const model = catalog.model(row);
    return { columns: model.shown, map: model.mapShown };
  }
  const layout = layoutOf(catalog, definition, row);
  const map = mapRow
    ? wholeRowMapper({ name, table: "", fields: row, mapRow }, layout)
    : fieldsMapper(layout.fields, ({ index }) => index);
  return { columns: layout.columns, map };
}

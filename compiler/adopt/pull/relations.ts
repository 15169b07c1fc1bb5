import { lowerCamelCase } from "../../check/naming/case.js";
import type { CatalogTable } from "../../contracts/catalog.js";
import { areUnique, type DraftField, type DraftModel, type DraftReference } from "../draft.js";
import { capitalized, NameScope, pluralName } from "../names.js";
import { describeConstraint } from "../retreat.js";
import { stemOf } from "../write/constraints.js";
import { fieldsOf, type Namer } from "./constraints.js";
import type { Pulling } from "./fields.js";

const INTEGERS = ["int", "long", "bigint"] as const;

type Scopes = ReadonlyMap<DraftModel, NameScope>;

/** Makes both sides of every foreign key, and the many-to-many relations over join tables. */
export function addRelations(
  pulling: Pulling,
  tables: ReadonlyMap<DraftModel, CatalogTable>,
  namer: Namer,
): void {
  const models = [...tables.keys()];
  const scopes: Scopes = new Map(
    models.map((model) => [model, new NameScope(model.fields.map(({ name }) => name))]),
  );
  for (const [model, { foreignKeys }] of tables) {
    for (const key of foreignKeys) {
      const fields = fieldsOf(model.fields, key.columns);
      const target = models.find(({ table }) => table === key.table);
      const targetFields = fieldsOf(target?.fields ?? [], key.targetColumns);
      if (!target || targetFields.length !== fields.length) {
        const subject = describeConstraint("foreign key", model, { name: key.name, fields });
        pulling.remarks.leftOut.push(
          `${subject}: what it refers to in ${key.table} is not in the schema`,
        );
        continue;
      }
      const { onDelete, onUpdate, deferred } = key;
      const relation = scopes.get(model)!.take(...relationNames(fields, target));
      const ends = { fields, target, targetFields, relation };
      model.references.push({
        name: namer(key.name),
        enforced: true,
        onDelete,
        onUpdate,
        deferred,
        ...ends,
      });
    }
  }
  widenIntegers(
    pulling,
    models.flatMap(({ references }) => references),
  );
  for (const model of models) addInverses(model, scopes);
  for (const model of models) addManyToMany(model, scopes);
}

/** `authorId` gives `author`, and `reportsTo` gives `reportsToEmployee`. */
function relationNames(fields: readonly DraftField[], target: DraftModel): [string, string] {
  const stem = stemOf(fields);
  const plain = lowerCamelCase(target.name);
  if (stem) return [stem, stem === plain ? `${stem}Row` : stem + target.name];
  const full = fields[0]!.name === plain ? `${plain}Row` : fields[0]!.name + target.name;
  return fields.length > 1 || fields[0]!.name === "id" ? [plain, full] : [full, full];
}

/** Both ends of a reference need one type, though their columns may differ in size. */
function widenIntegers({ impliedChecks }: Pulling, references: readonly DraftReference[]): void {
  const rankOf = ({ type }: DraftField): number => INTEGERS.findIndex((kind) => kind === type.kind);
  const pairs = references
    .flatMap(({ fields, targetFields }) =>
      fields.map((field, place) => [field, targetFields[place]!]),
    )
    .filter((pair) => pair.every((field) => rankOf(field) >= 0));
  for (;;) {
    const uneven = pairs.find(([a, b]) => rankOf(a!) !== rankOf(b!));
    if (!uneven) return;
    const [narrow, wide] = uneven.toSorted((a, b) => rankOf(a) - rankOf(b)) as [
      DraftField,
      DraftField,
    ];
    if (narrow.type.kind === "int") narrow.native = narrow.sqlType;
    narrow.type = wide.type;
    impliedChecks.delete(narrow);
  }
}

function addInverses(child: DraftModel, scopes: Scopes): void {
  if (child.kind === "single") return;
  for (const reference of child.references) {
    const { target, fields, relation } = reference;
    const many = !areUnique(child, fields);
    const plain = many ? pluralName(child.name) : lowerCamelCase(child.name);
    const qualified = relation + capitalized(plain);
    const hasRivals = child.references.filter((other) => other.target === target).length > 1;
    const isUsual = !hasRivals || relation === lowerCamelCase(target.name);
    const name = scopes.get(target)!.take(isUsual ? plain : qualified, qualified);
    reference.inverse = { name, many };
  }
}

/** A join table has two references, and one row at most for each pair of rows. */
function addManyToMany(join: DraftModel, scopes: Scopes): void {
  const [first, second, third] = join.references;
  if (!first || !second || third || !areUnique(join, [...first.fields, ...second.fields])) return;
  if (areUnique(join, first.fields) || areUnique(join, second.fields)) return;
  for (const [from, to] of [
    [first, second],
    [second, first],
  ] as const) {
    const plain = pluralName(from.target === to.target ? to.relation : to.target.name);
    const name = scopes.get(from.target)!.take(plain, `${plain}Through${join.name}`);
    from.target.manyToMany.push({ name, join, from, to });
  }
}

// Makes groups of related tables and their rows. No group refers to another.
import { columnType, words } from "./catalogue/column-type.js";

/** Tells rows apart whatever their key is, and is in no key or index. */
export const SERIAL = "n";
/** What a write changes, to show which rows it reached. */
export const MARK = "mark";

const COUNTER = columnType("", "number", words("1 2 3 4 5 6 7 8 9 10 11 12"));
const KEY_SHAPES = ["single", "single", "composite", "composite", "identity", "unique"];
const LINKS = ["keyless", "many", "many", "inKey", "oneToOne", "sharedKey", "join", "self"];

export function randomGroups(random, catalogue, count) {
  const names = { t: 0, c: 0 };
  const nameOf = (prefix) => prefix + ++names[prefix];
  const keyTypes = catalogue.types.filter(({ key }) => key);

  function column(type, { nullable = false, spread = 7 } = {}) {
    const isAwkward = type.ordinary.length === 0 || (type.awkward.length > 0 && random.chance(50));
    const draw = (list, most) =>
      list.length > 0 ? random.some(most, most, () => random.pick(list)) : [];
    const pool = isAwkward
      ? [
          ...draw(type.awkward, Math.ceil(spread / 2)),
          ...draw(type.ordinary, Math.floor(spread / 2)),
        ]
      : draw(type.ordinary, spread);
    return { name: nameOf("c"), type, sql: type.sql, nullable, pool, isAwkward };
  }

  function identity() {
    const { sql, referrer, unlike = [] } = random.pick(catalogue.identities);
    const type = { ...COUNTER, sql: referrer, unlike };
    return { ...column(type), sql, pool: type.ordinary, isIdentity: true };
  }

  /** The parts of a composite key have few values each, so that rows share them. */
  const keyColumns = (size, nullable) =>
    random.some(size, size, () =>
      column(random.pick(keyTypes), { nullable, spread: size > 1 ? 3 : 7 }),
    );

  function table(key, others = [], { uniques = [], references = [] } = {}) {
    const payload = random.some(1, 3, () =>
      column(random.pick(catalogue.types), { nullable: random.chance(60) }),
    );
    const isPlainKey = key.length > 0 && !key[0].isIdentity;
    const options = random.pick(
      (isPlainKey && catalogue.keyedTableOptions) || catalogue.tableOptions,
    );
    const columns = [...new Set([...key, ...others, ...payload])];
    return { name: nameOf("t"), columns, key, uniques, references, options };
  }

  /** A table, and the columns of it that others refer to. */
  function parent() {
    const shape = random.pick(KEY_SHAPES);
    if (shape === "unique") {
      const targets = keyColumns(1 + random.below(2), random.chance(50));
      const key = random.chance(80) ? [identity()] : [];
      return { table: table(key, targets, { uniques: [targets] }), targets };
    }
    const size = shape === "single" ? 1 : random.pick([2, 2, 3]);
    const targets = shape === "identity" ? [identity()] : keyColumns(size);
    return { table: table(targets), targets };
  }

  function reference({ table: parent, targets }, nullable) {
    const columns = targets.map(({ type, isAwkward }) => {
      const others = [...type.referrers, ...type.unlike];
      const sql = others.length > 0 && random.chance(40) ? random.pick(others) : type.sql;
      return { name: nameOf("c"), type, sql, nullable, isAwkward };
    });
    const onDelete = nullable && random.chance(50) ? "set null" : "cascade";
    return { parent, targets, columns, onDelete, onUpdate: random.pick(["cascade", "no action"]) };
  }

  function tablesOf(link) {
    if (link === "keyless") return [table([])];
    const first = parent();
    if (link === "self") {
      const own = { ...reference(first, true), onDelete: "set null" };
      first.table.columns.push(...own.columns);
      first.table.references.push(own);
      return [first.table];
    }
    if (link === "join") {
      const second = parent();
      const references = [reference(first, false), reference(second, false)];
      const key = references.flatMap(({ columns }) => columns);
      return [first.table, second.table, { ...table(key, [], { references }), isJoin: true }];
    }
    const up = reference(first, ["many", "oneToOne"].includes(link) && random.chance(60));
    const ownKey = () =>
      random.pick([() => [identity()], () => [identity()], () => keyColumns(1), () => []])();
    const key =
      link === "sharedKey"
        ? up.columns
        : link === "inKey"
          ? [...up.columns, ...keyColumns(1)]
          : ownKey();
    const uniques = link === "oneToOne" ? [up.columns] : [];
    return [first.table, table(key, up.columns, { uniques, references: [up] })];
  }

  /** Some rows will break a key or a reference. Only the database knows which. */
  function fill(table) {
    table.rows = [];
    for (let serial = 1; serial <= (table.references.length > 0 ? 12 : 9); serial++) {
      const row = { [SERIAL]: String(serial), [MARK]: "0" };
      for (const { name, pool, nullable, isIdentity } of table.columns.filter(({ pool }) => pool)) {
        if (isIdentity) row[name] = String(serial);
        else row[name] = nullable && random.chance(15) ? "null" : random.pick(random.pick(pool));
      }
      table.rows.push(row);
      for (const { parent, targets, columns } of table.references) {
        const referred = random.pick(parent.rows);
        columns.forEach(({ name, nullable }, place) => {
          const literal = referred[targets[place].name];
          const spellings = targets[place].pool.find((each) => each.includes(literal));
          if (nullable && random.chance(10)) row[name] = "null";
          else row[name] = spellings && random.chance(50) ? random.pick(spellings) : literal;
        });
      }
    }
  }

  return random.some(count, count, () => {
    const tables = tablesOf(random.pick(LINKS));
    // MySQL wants one character set at both ends of a foreign key.
    if (!catalogue.keyedTableOptions) for (const each of tables) each.options = tables[0].options;
    tables.forEach(fill);
    return tables;
  });
}

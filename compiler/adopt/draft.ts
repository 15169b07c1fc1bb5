import type { Collations, OwnFunction, Remarks } from "../contracts/puller.js";
import type { ReferentialAction, Settings } from "../schema/schema.js";
import type { Collation, DatetimeStorage, Target, ValueType } from "../schema/types.js";

/**
 * A schema on its way to being written. Where a part has several `spellings`, they are .dsm text,
 * the best first: one that the checker or the database does not accept makes way for the next.
 */
export interface Draft extends Pick<Settings, "naming" | "url">, Collations {
  readonly target: Target;
  readonly migrations?: string | undefined;
  enums: DraftEnum[];
  models: DraftModel[];
  views: DraftView[];
  readonly functions?: readonly OwnFunction[] | undefined;
  readonly remarks: Remarks;
}

interface Declared {
  readonly name: string;
  doc?: string | undefined;
}

export interface DraftEnum extends Declared {
  /** Absent where the database has no enum types. */
  readonly sqlName?: string;
  readonly members: readonly (Declared & { readonly value: string })[];
}

export interface DraftField extends Declared {
  readonly column: string;
  /** The column's type in the database. */
  readonly sqlType: string;
  type: ValueType;
  readonly optional: boolean;
  native?: string | undefined;
  readonly collation?: Collation | undefined;
  readonly stored?: DatetimeStorage | undefined;
  auto?: boolean;
  readonly updatedAt?: boolean;
  /** Spellings. */
  defaults: string[];
  columnDefault?: string | undefined;
  /** Spellings. */
  computed: string[];
}

export interface Constraint {
  /** In the database. */
  readonly name?: string | undefined;
  /** Those that it covers or reads. */
  readonly fields: readonly DraftField[];
}

export interface DraftIndex extends Constraint {
  readonly unique: boolean;
  /** For each part, the field that it is, if it is a plain one. */
  readonly parts: readonly (DraftField | undefined)[];
  readonly spellings: { readonly parts: readonly string[]; readonly where?: string | undefined }[];
  readonly method?: string | undefined;
  readonly operators?: string | undefined;
}

export interface DraftCheck extends Constraint {
  readonly spellings: string[];
}

export interface DraftReference extends Constraint {
  readonly target: DraftModel;
  readonly targetFields: readonly DraftField[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  readonly deferred: boolean;
  /** Whether the schema has the foreign key, and not the relation alone. */
  enforced: boolean;
  readonly relation: string;
  /** The relation's other side, on the target. */
  inverse?: (Declared & { readonly many: boolean }) | undefined;
}

export interface ManyToMany extends Declared {
  readonly join: DraftModel;
  readonly from: DraftReference;
  readonly to: DraftReference;
}

export interface DraftModel extends Declared {
  readonly kind: "model" | "single";
  readonly table: string;
  readonly fields: readonly DraftField[];
  readonly key?: Constraint | undefined;
  indexes: DraftIndex[];
  checks: DraftCheck[];
  references: DraftReference[];
  manyToMany: ManyToMany[];
}

export interface DraftView extends Declared {
  readonly table: string;
  readonly fields: readonly DraftField[];
  /** Of its SELECT, as a string literal. */
  readonly spellings: string[];
}

/** The parts of the key, and of each B-tree that covers every row. */
export function wholeIndexes({ key, indexes }: DraftModel): Pick<DraftIndex, "parts" | "unique">[] {
  return [
    ...(key ? [{ parts: key.fields, unique: true }] : []),
    ...indexes.filter(({ spellings, method }) => !method && spellings[0]?.where === undefined),
  ];
}

export function startsWith(parts: DraftIndex["parts"], fields: readonly DraftField[]): boolean {
  const first = parts.slice(0, fields.length);
  return fields.every((field) => first.includes(field));
}

/** Whether no two rows can agree in all of these fields. */
export function areUnique(model: DraftModel, fields: readonly DraftField[]): boolean {
  return wholeIndexes(model).some(
    ({ unique, parts }) => unique && parts.every((part) => part && fields.includes(part)),
  );
}

// A member that a document leaves out takes its own default each time that the document is read.
import { isRecord } from "../../../runtime/for-compiler.js";
import { isPartial } from "../../schema/defaults.js";
import { shapeOf } from "../../schema/describe-type.js";
import type { ColumnField, Field } from "../../schema/schema.js";
import type { DefaultValue } from "../../schema/types.js";
import { findCycles } from "../../util/collections.js";
import { blockNamed } from "../declarations.js";
import type { Context, Project } from "../state/context.js";

interface Document {
  readonly context: Context;
  readonly field: ColumnField;
  readonly leftOut: readonly ColumnField[];
}

/** Marks the `json<T>` defaults that a column cannot hold, and refuses those that never end. */
export function checkDocumentDefaults(project: Project): void {
  const documents = new Map<DefaultValue, Document>();
  for (const { context, written } of project.blocks.values()) {
    for (const { field } of written) {
      if (field.kind !== "column" || shapeOf(field) === undefined) continue;
      for (const value of [field.default, field.columnDefault]) {
        if (value?.kind !== "constant") continue;
        const parsed: unknown = [value.value].flat().map((text) => JSON.parse(String(text)));
        documents.set(value, { context, field, leftOut: leftOutOf(parsed, field, project) });
      }
    }
  }
  markPartial(documents);
  const nested = ({ leftOut }: Document): Document[] =>
    leftOut.flatMap((member) => documents.get(member.default!) ?? []);
  for (const [first, second] of findCycles(documents.values(), nested))
    refuse(first!, second!.field, "leads back to this default without end");
}

function markPartial(documents: ReadonlyMap<DefaultValue, Document>): void {
  const varies = ({ default: value }: ColumnField): boolean =>
    value!.kind !== "constant" || isPartial(value);
  // A default that is found to be partial makes those that rely on it partial in turn.
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const [value, document] of documents) {
      const varying = !isPartial(value) && document.leftOut.find(varies);
      if (!varying) continue;
      // Every copy of an embedded field shares this object.
      Object.assign(value, { partial: true });
      hasChanged = true;
      if (value === document.field.columnDefault)
        refuse(document, varying, "the database cannot make");
    }
  }
}

function refuse({ context, field }: Document, member: ColumnField, outcome: string): void {
  context.report("invalid-value", field.location, {
    problem: `The default of \`${field.name}\` leaves out \`${member.name}\`, which ${outcome}`,
    remedy: `Give \`${member.name}\` a value in it, or remove the default.`,
  });
}

/** The members, at any depth of the field's value, that are left to their own defaults. */
function leftOutOf(value: unknown, field: Field, project: Project): ColumnField[] {
  if (Array.isArray(value)) return value.flatMap((item) => leftOutOf(item, field, project));
  if (!isRecord(value)) return [];
  const shape = shapeOf(field);
  const type = shape !== undefined && project.unions.has(shape) ? String(value.kind) : shape;
  const members =
    field.kind === "embedded" ? field.fields : type ? blockNamed(project, type).fields : [];
  return members.flatMap((member) => {
    if (Object.hasOwn(value, member.name)) return leftOutOf(value[member.name], member, project);
    if (member.kind === "column") return member.default ? [member] : [];
    return member.kind === "embedded" && !member.optional ? leftOutOf({}, member, project) : [];
  });
}

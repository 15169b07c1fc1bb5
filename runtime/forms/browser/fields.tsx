import { Eye } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import type { FormReference } from "../definition.js";
import type { FieldProblem, FormColumn, FormGroup, FormMember } from "../form-model.js";
import type { Lookup } from "../lookup.js";
import { FieldControl, ReferenceControl } from "./field-control.js";
import { localZone, sentence } from "./format.js";
import { Button } from "./icon.js";
import { Problem } from "./problem.js";
import type { Form } from "./use-form.js";
import { Switch } from "./value-control.js";

export interface FieldsProps {
  readonly form: Form;
  readonly locked?: boolean;
  readonly lookup?: Lookup;
  /** Secrets whose values the page does not have, until `onReveal` fetches one. */
  readonly masked?: readonly string[];
  readonly onReveal?: (field: string) => void;
  /** Something to put beside a reference's label, such as a link. */
  readonly beside?: (reference: FormReference) => ComponentChildren;
}

type MemberProps<Member> = FieldsProps & { readonly member: Member };

export function Fields(props: FieldsProps): VNode {
  const { state, problems } = props.form;
  const box = useRef<HTMLDivElement>(null);
  const shownBefore = useRef<readonly FieldProblem[]>([]);
  // A new problem draws the focus. One that is only left over while others are put right does not.
  useEffect(() => {
    const isNew = problems.some((problem) => !shownBefore.current.includes(problem));
    shownBefore.current = problems;
    if (!isNew) return;
    const first = box.current?.querySelector<HTMLElement>(".notice, .invalid");
    const member = first?.querySelector(".field:has(> .problem)") ?? first;
    (member?.querySelector<HTMLElement>("input, select, textarea, .add") ?? first)?.focus();
  }, [problems]);

  const placed = new Set(state.shownColumns().map(({ name }) => name));
  const elsewhere = problems.filter(({ field }) => !placed.has(field));
  return (
    <div class="fields" ref={box}>
      {elsewhere.length > 0 && (
        <div class="notice bad" role="alert" tabIndex={-1}>
          {elsewhere.map(({ field, message }) => (
            <p key={field}>
              {sentence(`${state.model.column(field)?.label ?? field} ${message}`.trim())}
            </p>
          ))}
        </div>
      )}
      <Members {...props} members={state.model.members} />
    </div>
  );
}

function Members({ members, ...props }: FieldsProps & { members: readonly FormMember[] }): VNode {
  const shown = members.filter((member) => props.form.state.isShown(member));
  return (
    <>
      {shown.map((member) =>
        member.kind === "group" ? (
          <Group key={member.name} {...props} member={member} />
        ) : (
          <Column key={member.name} {...props} member={member} />
        ),
      )}
    </>
  );
}

function Group({ member: group, ...props }: MemberProps<FormGroup>): VNode {
  const { form, locked } = props;
  const { label, help, optional } = group.field;
  const isPresent = form.state.isPresent(group);
  return (
    <fieldset class="group">
      <legend>
        {optional ? (
          <label>
            <Switch
              checked={isPresent}
              disabled={locked || form.state.isLocked(group)}
              onSwitch={(isOn) => form.edit(group.name, isOn)}
            />
            {label}
          </label>
        ) : (
          label
        )}
      </legend>
      {help && <p class="help">{help}</p>}
      {isPresent ? <Members {...props} members={group.members} /> : <p class="absent">null</p>}
    </fieldset>
  );
}

function Column(props: MemberProps<FormColumn>): VNode {
  const { form, member: column, lookup, masked, onReveal, beside } = props;
  const { state } = form;
  const { field, name } = column;
  const id = useId();
  const locked = props.locked === true || state.isLocked(column);
  const reference = lookup && state.model.referenceOf(column);
  const problem = form.problems.find((each) => each.field === name);
  const isUnseen = state.isUnseen(column);
  const isMasked = masked?.includes(name) === true;
  const reveal = isMasked && (
    <Button
      id={isUnseen ? undefined : id}
      class="button quiet"
      icon={Eye}
      label="Reveal"
      aria-label={`Reveal ${field.label}`}
      onClick={() => onReveal?.(name)}
    />
  );
  const isRequired =
    !field.optional &&
    !field.generated &&
    !field.list &&
    field.type !== "bool" &&
    !locked &&
    !isUnseen;
  const wiring = {
    id,
    "aria-invalid": problem && true,
    "aria-required": (isRequired && field.type !== "bytes") || undefined,
    "aria-describedby":
      [problem && `${id}-problem`, field.help && `${id}-help`].filter(Boolean).join(" ") ||
      undefined,
  };
  // A reference of several fields has its picker above the first of them.
  const composites = (state.model.form.references ?? []).filter(
    ({ fields }) => fields.length > 1 && fields[0] === name,
  );
  return (
    <>
      {lookup &&
        composites.map((each) => (
          <Composite key={each.name} {...props} reference={each} lookup={lookup} locked={locked} />
        ))}
      <div
        class={`field${problem ? " invalid" : ""}${state.isChanged(column) && !state.isNew ? " changed" : ""}`}
      >
        <div class="caption">
          <label for={id}>{reference?.label ?? field.label}</label>
          {isRequired && (
            <span class="required" aria-hidden="true" title="Required">
              *
            </span>
          )}
          <span class="hint">
            {reference ? beside?.(reference) : (isUnseen && reveal) || hintFor(column, locked)}
          </span>
        </div>
        {isMasked && !isUnseen ? (
          <div class="control file">
            <span>••••••••</span>
            {reveal}
          </div>
        ) : (
          <FieldControl {...{ form, column, wiring, locked, lookup }} />
        )}
        {problem && <Problem id={`${id}-problem`} message={problem.message} />}
        {field.help && (
          <p class="help" id={`${id}-help`}>
            {field.help}
          </p>
        )}
      </div>
    </>
  );
}

type CompositeProps = FieldsProps & { reference: FormReference; lookup: Lookup; locked: boolean };

function Composite({ form, reference, lookup, locked, beside }: CompositeProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <div class="caption">
        <label for={id}>{reference.label}</label>
        <span class="hint">{beside?.(reference)}</span>
      </div>
      <ReferenceControl {...{ form, reference, lookup, locked }} wiring={{ id }} />
    </div>
  );
}

function hintFor({ field }: FormColumn, locked: boolean): string {
  if (field.generated === "always") return "computed";
  if (field.secret) return field.writeOnly ? "secret" : "encrypted";
  if (field.type === "datetime") return field.precision ? "with its zone" : localZone();
  if (locked) return "";
  if (field.type === "string" && field.length !== undefined)
    return `up to ${field.length} characters`;
  if (field.type === "decimal" && field.scale > 0) return `${field.scale} decimals`;
  return field.type === "json" && field.shape === undefined ? "JSON" : "";
}

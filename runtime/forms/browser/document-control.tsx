import { ArrowUp, Plus, X } from "lucide";
import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import type { Issue } from "../../errors.js";
import { getOwn, setOwn } from "../../util/objects.js";
import { InvalidValue } from "../../values/invalid-value.js";
import { losesSomething } from "../../values/json-origin.js";
import type { Json } from "../../values/value-type.js";
import type { FormField, ValueField } from "../definition.js";
import { Documents } from "../documents.js";
import type { FormColumn, FormModel } from "../form-model.js";
import { fromDraft, toDraft } from "../form-state.js";
import { setAt } from "../paths.js";
import type { PlainRow } from "../plain.js";
import type { ControlProps } from "./control-props.js";
import { Button, IconButton } from "./icon.js";
import { Problem } from "./problem.js";
import { ValueControl } from "./value-control.js";

/** Undefined where only text can hold all of it. */
function parsed(draft: string | null): Json | undefined {
  try {
    const value = JSON.parse(draft?.trim() || "null") as Json;
    return draft?.trim() && losesSomething(draft, value) ? undefined : value;
  } catch {
    return undefined;
  }
}

/** A `json<T>` as controls or as text. Either way its draft is the text. */
export function DocumentControl({
  model,
  column,
  ...props
}: ControlProps & { model: FormModel; column: FormColumn }): VNode {
  const { field, draft, onDraft, wiring, locked } = props;
  const documents = new Documents(model.form.shapes);
  const value = parsed(draft);
  const fits = value !== undefined && documents.fits(field, value);
  const [wantsText, setWantsText] = useState(!fits);
  // Once a save has been refused, each problem stays until it is put right.
  const [wasRefused, setRefused] = useState(false);
  if (wiring["aria-invalid"] && !wasRefused) setRefused(true);
  const showsText = wantsText || !fits;
  const issues = wasRefused && !showsText ? model.issuesOf(setAt({}, column.path, value)) : [];
  return (
    <div class="list">
      {showsText ? (
        <div class="controls">
          <ValueControl {...props} />
        </div>
      ) : (
        <Part
          {...{ field, value, locked, documents, issues }}
          path={column.path}
          label={field.label}
          onValue={(next) => onDraft(next === null ? null : JSON.stringify(next, null, 2))}
        />
      )}
      <Button
        class="button quiet as-text"
        label={showsText ? "Show as fields" : "Show as JSON"}
        aria-label={`Show as ${showsText ? "fields" : "JSON"}: ${field.label}`}
        disabled={!fits}
        onClick={() => setWantsText(!showsText)}
      />
    </div>
  );
}

interface PartProps {
  readonly field: FormField;
  readonly value: Json;
  readonly onValue: (value: Json) => void;
  readonly path: readonly (string | number)[];
  /** With the labels of what is around it. */
  readonly label: string;
  readonly locked: boolean;
  readonly documents: Documents;
  readonly issues: readonly Issue[];
  readonly id?: string;
}

function Part(props: PartProps): VNode {
  const { field, value, documents, label, locked } = props;
  const item = documents.itemOf(field);
  if (item) return <Items {...props} field={item} />;
  if (!documents.membersOf(field)) return <Leaf {...props} field={field as ValueField} />;
  if (value !== null) return <Members {...props} />;
  return (
    <p class="list-end">
      {!locked && (
        <Button
          class="button add"
          icon={Plus}
          label="Fill in"
          aria-label={`Fill in ${label}`}
          onClick={() => props.onValue(documents.blank(field))}
        />
      )}
      <span class="absent">null</span>
    </p>
  );
}

function Leaf({
  field,
  value,
  onValue,
  label,
  locked,
  id,
}: PartProps & { field: ValueField }): VNode {
  const ownId = useId();
  // What is typed stays as it is spelled for as long as it stands for the value.
  const [typed, setTyped] = useState<{ draft: string | null; value: string }>();
  function onDraft(draft: string | null): void {
    let next: Json = draft;
    try {
      next = fromDraft(field, draft);
    } catch (error) {
      // Left as text, it is refused when the document is checked.
      if (!(error instanceof InvalidValue)) throw error;
    }
    setTyped({ draft, value: JSON.stringify(next) });
    onValue(next);
  }
  const draft =
    typed?.value === JSON.stringify(value) ? typed.draft : (toDraft(field, value) as string | null);
  // Any text is a JSON value, so half-typed JSON could not be told from it.
  const isFree = field.type === "json";
  return (
    <div class="controls" title={isFree ? "Show the document as JSON to change this." : undefined}>
      <ValueControl
        {...{ field, draft, onDraft }}
        locked={locked || isFree}
        wiring={{ id: id ?? ownId, "aria-label": label }}
      />
    </div>
  );
}

function ProblemAt({ path, issues }: Pick<PartProps, "path" | "issues">): VNode | null {
  const id = useId();
  const issue = issues.find((each) => JSON.stringify(each.path) === JSON.stringify(path));
  return issue ? (
    <Problem id={id} message={issue.message.replace("must not be null", "is required")} />
  ) : null;
}

function Members(props: PartProps): VNode {
  const { field, documents, label, locked, issues, onValue } = props;
  const document = props.value as PlainRow;
  const variants = documents.variantsOf(field);
  const id = useId();

  function member(each: FormField, at: number): VNode {
    const path = [...props.path, each.name];
    const stored = getOwn(document, each.name) as Json | undefined;
    const value =
      stored !== undefined ? stored : each.type === "group" ? null : (each.default ?? null);
    const name = `${label}, ${each.label}`;
    function set(next: Json): void {
      const copy = { ...document };
      setOwn(copy, each.name, next);
      onValue(copy);
    }
    return (
      <div class="field" key={`${String(variants && document.kind)} ${each.name}`}>
        <div class="caption">
          <label for={`${id}-${at}`}>{each.label}</label>
          {each.optional && value !== null && !locked && (
            <Button
              class="button quiet to-null"
              label="null"
              aria-label={`Set ${name} to null`}
              onClick={() => set(null)}
            />
          )}
        </div>
        <Part
          {...props}
          {...{ path, value }}
          id={`${id}-${at}`}
          field={each}
          label={name}
          onValue={set}
        />
        <ProblemAt {...{ path, issues }} />
        {each.help && <p class="help">{each.help}</p>}
      </div>
    );
  }

  return (
    <div class="group document" role="group" aria-label={label}>
      {variants && (
        <div class="controls">
          <ValueControl
            field={{ name: "kind", label: "Kind", type: "enum", options: variants }}
            draft={document.kind as string}
            locked={locked}
            wiring={{ id, "aria-label": `${label}, kind` }}
            onDraft={(kind) => onValue(documents.blank(field, kind ?? undefined))}
          />
        </div>
      )}
      {documents.membersOf(field, document.kind)?.map(member)}
    </div>
  );
}

function Items(props: PartProps): VNode {
  const { field, documents, label, locked, issues, onValue } = props;
  const items = (props.value ?? []) as readonly Json[];
  return (
    <div class="list" role="group" aria-label={label}>
      {items.map((value, at) => {
        const [name, path] = [`${label}, item ${at + 1}`, [...props.path, at]];
        return (
          <div class="item" key={at}>
            <div class="list">
              <Part
                {...props}
                {...{ value, path }}
                id={undefined}
                label={name}
                onValue={(next) => onValue(items.with(at, next))}
              />
              <ProblemAt {...{ path, issues }} />
            </div>
            {!locked && (
              <IconButton
                icon={ArrowUp}
                label={`Move up ${name}`}
                disabled={at === 0}
                onClick={() => onValue(items.toSpliced(at - 1, 2, value, items[at - 1]!))}
              />
            )}
            {!locked && (
              <IconButton
                icon={X}
                label={`Remove ${name}`}
                onClick={() => onValue(items.toSpliced(at, 1))}
              />
            )}
          </div>
        );
      })}
      <p class="list-end">
        {!locked && (
          <Button
            class="button add"
            icon={Plus}
            label="Add item"
            aria-label={`Add item to ${label}`}
            onClick={() => onValue([...items, documents.blank(field)])}
          />
        )}
        {items.length === 0 && (
          <span class="absent">{props.value === null ? "null" : "empty list"}</span>
        )}
      </p>
    </div>
  );
}

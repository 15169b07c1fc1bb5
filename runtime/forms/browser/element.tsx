import { render, type VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { messageOf } from "../../errors.js";
import type { FormDefinition } from "../definition.js";
import { FormModel } from "../form-model.js";
import type { FormSubject } from "../form-state.js";
import type { Lookup } from "../lookup.js";
import { problemsOf } from "../problems.js";
import controls from "./controls.css";
import type { DsmFormElement, Saved } from "./element-types.js";
import { Fields } from "./fields.js";
import fields from "./fields.css";
import { useForm } from "./use-form.js";

const TAG = "dsm-form";
const PROPERTIES = ["form", "row", "lookup", "onSave"] as const;

interface StandaloneProps {
  readonly definition: FormDefinition;
  readonly row: unknown;
  readonly lookup: Lookup | undefined;
  readonly locked: boolean;
  readonly submitLabel: string;
  readonly save: (saved: Saved<unknown>) => Promise<void>;
}

function StandaloneForm({
  definition,
  row,
  lookup,
  locked,
  submitLabel,
  save,
}: StandaloneProps): VNode {
  const subject = useMemo((): FormSubject => {
    const model = new FormModel(definition);
    return row == null
      ? { model, purpose: "insert", values: {} }
      : { model, purpose: "update", values: model.toPlain(row) };
  }, [definition, row]);
  const form = useForm(subject);
  const [isSaving, setSaving] = useState(false);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const submission = !isSaving && !locked && form.submit();
    if (!submission) return;
    setSaving(true);
    try {
      await save({ values: submission.row, plain: submission.plain });
    } catch (error) {
      form.showProblems(
        problemsOf(error, subject.model) ?? [{ field: "", message: messageOf(error) }],
      );
    } finally {
      setSaving(false);
    }
  }

  return (
    <form
      part="form"
      aria-label={definition.label}
      aria-busy={isSaving}
      noValidate
      onSubmit={(event) => void submit(event)}
    >
      <Fields form={form} lookup={lookup} locked={locked} />
      {!locked && (
        <button part="submit" type="submit" class="button primary submit">
          {submitLabel}
        </button>
      )}
    </form>
  );
}

/** The class is made here, so that a server, which has no `HTMLElement`, can import this too. */
export function defineElement(): void {
  if (typeof customElements === "undefined" || customElements.get(TAG)) return;
  // A sheet that is made in code passes a content security policy that forbids `<style>`.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(controls + fields);

  class DsmForm extends HTMLElement implements DsmFormElement {
    static observedAttributes = ["readonly", "submit-label"];
    declare form: DsmFormElement["form"];
    declare row: unknown;
    declare lookup: DsmFormElement["lookup"];
    declare onSave: DsmFormElement["onSave"];
    readonly #root = this.attachShadow({ mode: "open" });
    /** A new key makes a new form, with nothing typed in it. */
    #generation = 0;

    constructor() {
      super();
      this.#root.adoptedStyleSheets = [sheet];
      for (const name of PROPERTIES) this.#watch(name);
    }

    connectedCallback(): void {
      this.#render();
    }

    attributeChangedCallback(): void {
      this.#render();
    }

    reset(): void {
      this.#generation++;
      this.#render();
    }

    /** A page may have set the property before the element was defined, and that value is kept. */
    #watch(name: (typeof PROPERTIES)[number]): void {
      let value: unknown = this[name];
      Object.defineProperty(this, name, {
        get: () => value,
        set: (next: unknown) => {
          if (next === value) return;
          value = next;
          if (name === "form" || name === "row") this.#generation++;
          this.#render();
        },
      });
    }

    #render(): void {
      if (!this.isConnected) return;
      const save = async (saved: Saved<unknown>): Promise<void> => {
        this.dispatchEvent(new CustomEvent("save", { detail: saved, bubbles: true }));
        await this.onSave?.(saved);
      };
      render(
        this.form && (
          <StandaloneForm
            key={this.#generation}
            definition={this.form}
            row={this.row}
            lookup={this.lookup}
            locked={this.hasAttribute("readonly")}
            submitLabel={this.getAttribute("submit-label") ?? "Save"}
            save={save}
          />
        ),
        this.#root,
      );
    }
  }
  customElements.define(TAG, DsmForm);
}

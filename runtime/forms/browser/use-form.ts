import { useRef, useState } from "preact/hooks";
import type { FieldProblem } from "../form-model.js";
import {
  FormState,
  type Draft,
  type Edits,
  type FormSubject,
  type Submission,
} from "../form-state.js";

export interface Form {
  readonly state: FormState;
  readonly problems: readonly FieldProblem[];
  /** Editing a field takes its problem away. */
  edit(field: string, draft: Draft | boolean): void;
  /** Absent where something is wrong, which the form then shows. */
  submit(): Submission | undefined;
  showProblems(problems: readonly FieldProblem[]): void;
  reset(): void;
}

export function useForm(subject: FormSubject): Form {
  const [edits, setEdits] = useState<Edits>(new Map());
  const [problems, showProblems] = useState<readonly FieldProblem[]>([]);
  // A control may edit and submit in one go, before the next render.
  const latest = useRef(edits);
  const replace = (next: Edits): void => setEdits((latest.current = next));
  return {
    state: new FormState(subject, edits),
    problems,
    showProblems,
    edit(field, draft) {
      replace(new Map(latest.current).set(field, draft));
      showProblems((shown) => shown.filter((problem) => problem.field !== field));
    },
    submit() {
      const submission = new FormState(subject, latest.current).submit();
      showProblems(submission.problems);
      return submission.problems.length === 0 ? submission : undefined;
    },
    reset() {
      replace(new Map());
      showProblems([]);
    },
  };
}

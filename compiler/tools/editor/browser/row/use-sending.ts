import { useRef, useState } from "preact/hooks";
import type { PlainRow } from "../../../../../runtime/for-compiler.js";
import type { Form } from "../../../../../runtime/forms/browser/for-editor.js";
import { refusalOf } from "../api.js";

export interface Sending {
  readonly isSending: boolean;
  /** Gives nothing where the form, or then the server, has an objection. The form shows it. */
  readonly send: <Reply>(
    request: (plain: PlainRow) => Promise<Reply>,
  ) => Promise<Reply | undefined>;
}

export function useSending(form: Form): Sending {
  const [isSending, setSending] = useState(false);
  // A second press may come before the next render.
  const isUnderWay = useRef(false);
  return {
    isSending,
    async send(request) {
      const submission = !isUnderWay.current && form.submit();
      if (!submission) return undefined;
      setSending((isUnderWay.current = true));
      try {
        return await request(submission.plain);
      } catch (error) {
        const { message, problems = [{ field: "", message }] } = refusalOf(error);
        form.showProblems(problems);
        return undefined;
      } finally {
        setSending((isUnderWay.current = false));
      }
    },
  };
}

import { Undo2, X } from "lucide";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { Button, IconButton, sentence } from "../../../../runtime/forms/browser/for-editor.js";
import type { Edited } from "../protocol.js";
import { announce, call, refusalOf } from "./api.js";

const VISIBLE_MILLISECONDS = 8000;

interface Message {
  readonly text: string;
  readonly isBad?: boolean;
  readonly undo?: number;
}

let show: (message: Message) => void = () => {};

/** Says what was done, offers to undo it, and has everything look at the rows again. */
export function reportEdit(text: string, edited?: Edited): void {
  show({ text, undo: edited?.undo });
  announce("rows");
}

export function reportFailure(error: unknown): void {
  const { message, problems = [] } = refusalOf(error);
  const details = problems.map((problem) => sentence(`${problem.field} ${problem.message}`.trim()));
  show({ text: details.length > 0 ? details.join(" ") : message, isBad: true });
}

export interface Messages {
  readonly message: Message | undefined;
  readonly dismiss: () => void;
  /** Absent while there is nothing to undo. It outlasts the message. */
  readonly undo: (() => void) | undefined;
}

export function useMessages(): Messages {
  const [message, setMessage] = useState<Message>();
  const [edit, setEdit] = useState<number>();
  show = (next) => {
    setMessage(next);
    if (!next.isBad) setEdit(next.undo);
  };
  const undo =
    edit === undefined
      ? undefined
      : () => void call("undo", { edit }).then(() => reportEdit("Undone."), reportFailure);

  useEffect(() => {
    if (!message || message.isBad) return;
    const timer = setTimeout(() => setMessage(undefined), VISIBLE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [message]);

  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = (event.target as Element).matches("textarea, input:not([type=checkbox])");
      const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
      if (!isUndo || isTyping) return;
      // The browser's own undo would reach back into the search box.
      event.preventDefault();
      undo?.();
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [edit]);

  return { message, undo, dismiss: () => setMessage(undefined) };
}

export function Toast({ message, undo, dismiss }: Messages): VNode {
  return (
    <div class="toasts" role="status">
      {message && (
        <div class={message.isBad ? "toast bad" : "toast"}>
          <p>{message.text}</p>
          {message.undo !== undefined && <Button icon={Undo2} label="Undo" onClick={undo} />}
          <IconButton icon={X} label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}

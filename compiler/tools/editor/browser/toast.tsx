import { Undo2, X } from "lucide";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { Button, IconButton, sentence } from "../../../../runtime/forms/browser/for-editor.js";
import type { Edited } from "../protocol.js";
import { announce, onChange, refusalOf } from "./api.js";
import { changingRows, directionOf, recordEdit, takeStep, type Direction } from "./edits.js";

const VISIBLE_MILLISECONDS = 8000;

interface Message {
  readonly text: string;
  readonly isBad?: boolean;
  readonly offersUndo?: boolean;
}

let show: (message: Message) => void = () => {};

/** Says what was done, offers to undo it, and has everything look at the rows again. */
export function reportEdit(text: string, edited: Pick<Edited, "undo"> = {}): void {
  recordEdit(text, edited);
  show({ text, offersUndo: edited.undo !== undefined });
  changingRows(async () => announce("rows"));
}

/** For an edit that is recorded already. */
export function reportSaved(text: string): void {
  show({ text, offersUndo: true });
}

export function reportRefusal(text: string): void {
  show({ text, isBad: true });
}

export function reportFailure(error: unknown): void {
  const { message, problems = [] } = refusalOf(error);
  const details = problems.map((problem) => sentence(`${problem.field} ${problem.message}`.trim()));
  reportRefusal(details.length > 0 ? details.join(" ") : message);
}

export async function travel(direction: Direction): Promise<void> {
  const text = await takeStep(direction).catch(reportFailure);
  if (text) show({ text: `${direction === "undo" ? "Undone" : "Redone"}: ${text}` });
  announce("rows");
}

export function go(direction: Direction): void {
  changingRows(() => travel(direction));
}

export interface Messages {
  readonly message: Message | undefined;
  readonly dismiss: () => void;
}

export function useMessages(): Messages {
  const [message, setMessage] = useState<Message>();
  const [, redraw] = useState({});
  show = setMessage;

  // A message is about the last edit only, and so is its button.
  useLayoutEffect(
    () =>
      onChange("history", () => {
        setMessage(undefined);
        redraw({});
      }),
    [],
  );

  useEffect(() => {
    if (!message || message.isBad) return;
    const timer = setTimeout(() => setMessage(undefined), VISIBLE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [message]);

  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = (event.target as Element).matches("textarea, input:not([type=checkbox])");
      const direction = directionOf(event);
      if (!direction || isTyping) return;
      // The browser's own undo would reach back into the search box.
      event.preventDefault();
      go(direction);
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);

  return { message, dismiss: () => setMessage(undefined) };
}

export function Toast({ message, dismiss }: Messages): VNode {
  return (
    <div class="toasts" role="status">
      {message && (
        <div class={message.isBad ? "toast bad" : "toast"}>
          <p>{message.text}</p>
          {message.offersUndo && <Button icon={Undo2} label="Undo" onClick={() => go("undo")} />}
          <IconButton icon={X} label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}

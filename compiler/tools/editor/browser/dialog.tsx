import { X } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button, IconButton } from "../../../../runtime/forms/browser/for-editor.js";

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  readonly onSubmit?: () => void;
  readonly children: ComponentChildren;
  /** The button beside Cancel. A dialog that only shows something has none. */
  readonly action?: VNode;
  readonly wide?: boolean;
}

/** The browser's own modal dialog, which holds the focus and gives it back. */
export function Dialog({ title, onClose, onSubmit, children, action, wide }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current as HTMLDialogElement;
    element.showModal();
    element.querySelector<HTMLElement>(".dialog-body :is(input, select), footer button")?.focus();
    return () => element.close();
  }, []);

  function submit(event: Event): void {
    event.preventDefault();
    onSubmit?.();
  }

  return (
    <dialog
      ref={dialog}
      class={wide ? "wide" : undefined}
      aria-labelledby={id}
      onCancel={(event) => event.target === dialog.current && onClose()}
    >
      <form noValidate onSubmit={submit}>
        <header>
          <h2 id={id}>{title}</h2>
          <IconButton icon={X} label="Close" onClick={onClose} />
        </header>
        <div class="dialog-body">{children}</div>
        <footer>
          <Button label={action ? "Cancel" : "Done"} onClick={onClose} />
          {action}
        </footer>
      </form>
    </dialog>
  );
}

import { ArrowUp, Plus, X } from "lucide";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { ControlProps } from "./control-props.js";
import { Button, IconButton } from "./icon.js";
import { ValueControl } from "./value-control.js";

export function ListControl({
  field,
  draft,
  onDraft,
  wiring,
  locked,
}: ControlProps<readonly string[]>): VNode {
  const items = draft ?? [];
  const box = useRef<HTMLDivElement>(null);
  const toFocus = useRef<string | undefined>(undefined);
  useLayoutEffect(() => {
    if (toFocus.current) box.current?.querySelector<HTMLElement>(toFocus.current)?.focus();
    toFocus.current = undefined;
  });

  function change(next: readonly string[], focus: string): void {
    toFocus.current = focus;
    onDraft(next);
  }

  const blank =
    field.type === "bool" ? "false" : field.type === "enum" ? field.options[0]?.name : "";
  const add = (): void =>
    change([...items, blank ?? ""], ".item:last-of-type :is(input, select, textarea)");
  const raise = (at: number): void =>
    onDraft(items.toSpliced(at - 1, 2, items[at]!, items[at - 1]!));

  return (
    <div
      class="list"
      role="group"
      aria-label={field.label}
      aria-describedby={wiring["aria-describedby"]}
      ref={box}
    >
      {items.map((item, at) => {
        const label = `${field.label}, item ${at + 1}`;
        return (
          <div class="item" key={at}>
            <ValueControl
              field={field}
              draft={item}
              locked={locked}
              wiring={{ id: `${wiring.id}-${at}`, "aria-label": label }}
              onDraft={(text) => onDraft(items.with(at, text ?? ""))}
            />
            {!locked && (
              <IconButton
                icon={ArrowUp}
                label={`Move up ${label}`}
                disabled={at === 0}
                onClick={() => raise(at)}
              />
            )}
            {!locked && (
              <IconButton
                icon={X}
                label={`Remove ${label}`}
                onClick={() => change(items.toSpliced(at, 1), ".add")}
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
            aria-label={`Add item to ${field.label}`}
            onClick={add}
          />
        )}
        {items.length === 0 && <span class="absent">{draft === null ? "null" : "empty list"}</span>}
      </p>
    </div>
  );
}

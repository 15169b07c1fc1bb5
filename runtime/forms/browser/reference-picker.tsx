import { ChevronsUpDown } from "lucide";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../../errors.js";
import type { Json } from "../../values/value-type.js";
import type { FormReference } from "../definition.js";
import type { Choice, Lookup } from "../lookup.js";
import type { Wiring } from "./control-props.js";
import { Icon } from "./icon.js";

const TYPING_PAUSE = 120;

interface PickerProps {
  readonly reference: FormReference;
  readonly lookup: Lookup;
  readonly values: readonly Json[] | null;
  readonly onPick: (choice: Choice) => void;
  readonly wiring: Wiring;
  readonly placeholder: string;
  readonly locked?: boolean;
}

interface Found {
  readonly search: string;
  readonly choices: readonly Choice[];
  readonly failure?: string;
}

/** A combobox over another model's rows. What is typed only searches: a row has to be picked. */
export function ReferencePicker({
  reference,
  lookup,
  values,
  onPick,
  wiring,
  placeholder,
  locked,
}: PickerProps): VNode {
  const { model, to: fields } = reference;
  /** Undefined while the list is closed. */
  const [search, setSearch] = useState<string>();
  const [found, setFound] = useState<Found>();
  const [active, setActive] = useState(0);
  const [named, setNamed] = useState<Choice>();
  const list = useRef<HTMLUListElement>(null);
  const identity = JSON.stringify(values);

  useEffect(() => {
    if (!values || JSON.stringify(named?.values) === identity) return;
    // Where the title cannot be had, the key stands for the row.
    lookup({ model, fields, values }).then(
      ([choice]) => choice && setNamed({ ...choice, values }),
      () => {},
    );
  }, [identity]);

  useEffect(() => {
    if (search === undefined) return;
    let isWanted = true;
    const timer = setTimeout(
      async () => {
        const result = await lookup({ model, fields, search }).then(
          (choices) => ({ choices }),
          (error: unknown) => ({ choices: [], failure: messageOf(error) }),
        );
        if (!isWanted) return;
        setFound({ search, ...result });
        setActive(0);
      },
      search === "" ? 0 : TYPING_PAUSE,
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [search]);

  useEffect(() => {
    list.current?.children[active]?.scrollIntoView({ block: "nearest" });
  }, [active, found]);

  const isOpen = search !== undefined;
  const isCurrent = isOpen && found?.search === search;
  const choices = isOpen ? (found?.choices ?? []) : [];
  const title = JSON.stringify(named?.values) === identity ? named?.title : values?.join(", ");

  function close(): void {
    setSearch(undefined);
    setFound(undefined);
  }

  function pick(choice: Choice): void {
    setNamed(choice);
    close();
    onPick(choice);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
    if (locked) return;
    if (step !== 0 && !isOpen) setSearch("");
    else if (step !== 0) setActive(Math.max(0, Math.min(choices.length - 1, active + step)));
    else if (isOpen && event.key === "Escape") close();
    else if (isOpen && event.key === "Enter") {
      if (isCurrent && choices[active]) pick(choices[active]);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <div class="picker">
      <input
        {...wiring}
        class="control"
        type="text"
        role="combobox"
        autocomplete="off"
        aria-autocomplete="list"
        aria-expanded={choices.length > 0}
        aria-controls={`${wiring.id}-list`}
        aria-activedescendant={choices[active] && `${wiring.id}-choice-${active}`}
        readOnly={locked}
        value={search ?? title ?? ""}
        placeholder={isOpen ? "Type to search" : placeholder}
        onFocus={(event) => event.currentTarget.select()}
        onClick={() => !locked && setSearch(search ?? "")}
        onInput={(event) => setSearch(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={close}
      />
      {!locked && <Icon of={ChevronsUpDown} />}
      {/* A press in the list must not take the focus, which would close it. */}
      <div class="choices" hidden={!isOpen} onMouseDown={(event) => event.preventDefault()}>
        <ul
          id={`${wiring.id}-list`}
          role="listbox"
          aria-label={`Choices for ${reference.label}`}
          aria-busy={!isCurrent}
          hidden={choices.length === 0}
          ref={list}
        >
          {choices.map((choice, at) => (
            <li
              key={at}
              id={`${wiring.id}-choice-${at}`}
              role="option"
              aria-selected={at === active}
              onClick={() => pick(choice)}
            >
              <span>{choice.title}</span> <small>{choice.values.join(", ")}</small>
            </li>
          ))}
        </ul>
        {choices.length === 0 && (
          <p role="status">{found?.failure ?? (isCurrent ? "Nothing matches." : "Searching…")}</p>
        )}
      </div>
    </div>
  );
}

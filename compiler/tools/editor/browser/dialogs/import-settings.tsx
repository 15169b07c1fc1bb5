import type { VNode } from "preact";
import { localZone, Switch } from "../../../../../runtime/forms/browser/for-editor.js";
import type { ImportOptions } from "../../../transfer/formats.js";
import { Choose } from "./choose.js";

const DETECT = [undefined, "Detect"] as const;
const CODE_PAGES = [
  ["utf-8", "UTF-8"],
  ["windows-1252", "Western (Windows)"],
  ["windows-1250", "Central European"],
  ["windows-1251", "Cyrillic"],
  ["macintosh", "Mac Roman"],
  ["shift_jis", "Japanese"],
  ["gbk", "Chinese"],
] as const;

const LABELS: Readonly<Record<string, string>> = {
  dates: "Dates",
  decimal: "Decimals",
  encoding: "Encoding",
  "time-zone": "Time zone",
  "ignore-unknown": "Ignore columns that are not fields",
};

/** Messages name the command's options. Here those are settings. */
export function inPageWords(message: string): string {
  return message.replace(/--([a-z-]+)(?: \w+ or --\1 \w+)?/g, (text, option: string) =>
    Object.hasOwn(LABELS, option) ? `the setting “${LABELS[option]}” below` : text,
  );
}

interface ImportSettingsProps {
  readonly options: ImportOptions;
  readonly canUpdate: boolean;
  readonly isOpen: boolean;
  readonly onChange: (change: ImportOptions) => void;
}

export function ImportSettings({
  options,
  canUpdate,
  isOpen,
  onChange,
}: ImportSettingsProps): VNode {
  const toggle = (name: "update" | "ignoreUnknown", label: string): VNode => (
    <label class="toggle">
      <Switch checked={options[name] === true} onSwitch={(isOn) => onChange({ [name]: isOn })} />
      {label}
    </label>
  );
  return (
    <>
      {canUpdate && toggle("update", "Change the stored row where a key is already taken")}
      {toggle("ignoreUnknown", "Ignore columns that are not fields")}
      <details open={isOpen}>
        <summary>How the file is written</summary>
        <div class="pair">
          <Choose
            label="Dates"
            value={options.dates}
            onChoose={(dates) => onChange({ dates })}
            options={[
              DETECT,
              ["dmy", "Day first: 31/01/2026"],
              ["mdy", "Month first: 01/31/2026"],
              ["ymd", "Year first: 26/01/31"],
            ]}
          />
          <Choose
            label="Decimals"
            value={options.decimal}
            onChoose={(decimal) => onChange({ decimal })}
            options={[DETECT, ["point", "Point: 1,234.50"], ["comma", "Comma: 1.234,50"]]}
          />
          <Choose
            label="Time zone"
            value={options.timeZone}
            onChoose={(timeZone) => onChange({ timeZone })}
            options={[...new Set([localZone(), "UTC", ...Intl.supportedValuesOf("timeZone")])].map(
              (zone) => [zone, zone],
            )}
          />
          <Choose<string | undefined>
            label="Encoding"
            value={options.encoding}
            onChoose={(encoding) => onChange({ encoding })}
            options={[DETECT, ...CODE_PAGES]}
          />
        </div>
      </details>
    </>
  );
}

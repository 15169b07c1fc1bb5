import { finerDigits } from "../../values/date-reading.js";

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} ${bytes === 1 ? "byte" : "bytes"}`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** An instant on this computer's clock, as a `datetime-local` control spells it. */
export function toLocalTime(instant: string): string {
  const date = new Date(instant);
  if (Number.isNaN(date.getTime())) return "";
  const clock = new Date(0);
  clock.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  clock.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  return clock
    .toISOString()
    .replace("Z", finerDigits(instant))
    .replace(/\.000$/, "");
}

export function localZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}

export function sentence(text: string): string {
  return text.replace(/^./u, (first) => first.toUpperCase()).replace(/(?<![.?!])$/, ".");
}

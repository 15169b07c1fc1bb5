import { isAbsolute, relative } from "node:path";
import picocolors from "picocolors";
import { printable } from "../diagnostics/excerpt.js";
import { hidePasswords } from "./passwords.js";

export type Color = "green" | "yellow" | "red" | "dim";

export function wantsColor(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

/** Someone is there to answer a prompt. */
export function isInteractive(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true;
}

/** A result, on standard output. */
export function print(text: string, color?: Color): void {
  process.stdout.write(`${paint(process.stdout, safe(text), color)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Progress or advice, on standard error. */
export function note(text: string): void {
  process.stderr.write(`${safe(text)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${paint(process.stderr, "warning:", "yellow")} ${safe(text)}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${paint(process.stderr, "error:", "red")} ${safe(text)}\n`);
}

/** From the current folder, with forward slashes. */
export function displayPath(path: string): string {
  const short = isAbsolute(path) ? relative(process.cwd(), path) || "." : path;
  return process.platform === "win32" ? short.replaceAll("\\", "/") : short;
}

export function bulleted(items: readonly string[]): string {
  return items.map((item) => `  - ${item}`).join("\n");
}

function paint(stream: NodeJS.WriteStream, text: string, color: Color | undefined): string {
  return color ? picocolors.createColors(wantsColor(stream))[color](text) : text;
}

/** Messages quote names and values from databases and files, which must not steer the terminal. */
export function safe(text: string): string {
  return hidePasswords(text).split("\n").map(printable).join("\n");
}

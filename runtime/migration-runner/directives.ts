// The directives that take JSON. A key that this version does not know is refused, so that a
// script from a later one is never half understood.
import type { RebuildDirective } from "../contracts/migration-dialect.js";
import { ScriptError, type Directive } from "../sql-text/split-script.js";
import { isRecord } from "../util/objects.js";

export interface Guard {
  readonly message: string;
  readonly model?: string;
  readonly field?: string;
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isNames: Test = (value) => Array.isArray(value) && value.every(isText);
const isTextByName: Test = (value) => isRecord(value) && Object.values(value).every(isText);

function optional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

export function readGuard(directive: Directive): Guard {
  const { argument, line } = directive;
  if (!argument.startsWith("{"))
    return { message: argument || `The guard at line ${line} found a row.` };
  return readJson<Guard>(directive, {
    message: isText,
    model: optional(isText),
    field: optional(isText),
  });
}

export function readRebuild(directive: Directive): RebuildDirective {
  return readJson<RebuildDirective>(directive, {
    table: isText,
    columns: isNames,
    constraints: isNames,
    checks: optional(isTextByName),
    unique: optional(isNames),
  });
}

function readJson<T>({ name, argument, line }: Directive, tests: Record<keyof T, Test>): T {
  let parsed: unknown;
  try {
    parsed = JSON.parse(argument);
  } catch {
    throw new ScriptError(line, "What follows the directive is not valid JSON.");
  }
  const content = isRecord(parsed) ? parsed : {};
  const unknown = Object.keys(content).find((key) => !Object.hasOwn(tests, key));
  if (unknown !== undefined) {
    const advice = "If a newer dsmc wrote it, upgrade dsmc.";
    throw new ScriptError(line, `\`dsm:${name}\` has no key \`${unknown}\`. ${advice}`);
  }
  const [unfit] = Object.entries<Test>(tests).find(([key, test]) => !test(content[key])) ?? [];
  if (unfit === undefined) return content as T;
  throw new ScriptError(line, `\`dsm:${name}\` has no valid \`${unfit}\`.`);
}

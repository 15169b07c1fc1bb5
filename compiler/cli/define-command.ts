import { InvalidArgumentError, type Command } from "commander";

export const PROJECT_PATH = "a .dsm file or a project's folder (default: the nearest project)";

interface CommandModule {
  /** Takes the arguments and then the options. A number is the exit status. */
  run(...parameters: unknown[]): unknown;
}

/** An action whose code is loaded only when it runs, so that no command pays for another. */
export function lazy(load: () => Promise<CommandModule>): (...values: unknown[]) => Promise<void> {
  return async (...values) => {
    // Commander's last value is the command itself.
    const status = await (await load()).run(...values.slice(0, -1));
    if (typeof status === "number" && status !== 0) process.exitCode = status;
  };
}

export const STORE = ["--store <name>", "one of the schema's stores, or main"] as const;

/** Like `lazy`, for a command that goes through all of a project's databases. */
export function lazyInEachStore(
  load: () => Promise<CommandModule>,
): (...values: unknown[]) => Promise<void> {
  return lazy(async () => {
    const [command, { inEachStore }] = await Promise.all([load(), import("./stores.js")]);
    return {
      run(...values) {
        const run = async (options: object): Promise<unknown> =>
          command.run(...values.slice(0, -1), options);
        return inEachStore(values.at(-1) as object, run);
      },
    };
  });
}

export function projectCommand(parent: Command, usage: string, description: string): Command {
  return parent.command(usage).description(description).option("--schema <path>", PROJECT_PATH);
}

export function databaseCommand(parent: Command, usage: string, description: string): Command {
  return projectCommand(parent, usage, description).option(
    "--url <url>",
    "the database (default: the schema's `url`)",
  );
}

export function wholeNumber(
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (/^\d+$/.test(text) && value >= least && value <= most) return value;
    const range =
      most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

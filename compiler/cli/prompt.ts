import { Cancelled } from "./failure.js";
import { safe } from "./terminal.js";

/** Asks on standard error, so that standard output holds only results. The default is no. */
export async function confirm(question: string): Promise<boolean> {
  const prompts = await import("@clack/prompts");
  const answer = await prompts.confirm({
    message: safe(question),
    initialValue: false,
    output: process.stderr,
  });
  if (prompts.isCancel(answer)) throw new Cancelled();
  return answer;
}

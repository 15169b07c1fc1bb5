import type { Progress } from "../../tools/transfer/formats.js";

const MILLISECONDS_BETWEEN_UPDATES = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work` with a line on the terminal that says how far it is. Elsewhere it is silent. */
export async function withProgress<Result>(
  work: (show: (progress: Progress) => void) => Promise<Result>,
  wanted = true,
): Promise<Result> {
  const isShown = wanted && process.stderr.isTTY === true;
  let last = 0;
  try {
    return await work(({ rows, done }) => {
      if (!isShown || Date.now() - last < MILLISECONDS_BETWEEN_UPDATES) return;
      last = Date.now();
      const percent = Math.min(100, Math.floor(done * 100));
      process.stderr.write(`${CLEAR_LINE}${percent}%  ${rows.toLocaleString("en")} rows`);
    });
  } finally {
    if (last > 0) process.stderr.write(CLEAR_LINE);
  }
}

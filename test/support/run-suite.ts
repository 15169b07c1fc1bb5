import { spawn } from "node:child_process";
import { stripVTControlCharacters } from "node:util";

/**
 * Runs one uvu file in its own process. uvu exits with 0 when a test awaits something that never
 * settles, so a file passes only if it also prints its closing totals.
 */
export function runSuite(file, { env = process.env, timeout, host = [process.execPath] }) {
  return new Promise((resolve) => {
    const child = spawn(host[0], [...host.slice(1), file], {
      env,
      stdio: ["ignore", "pipe", "pipe"],
    });
    let output = "";
    let timedOut = false;
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (chunk) => (output += chunk));
    }
    const timer = setTimeout(() => {
      timedOut = true;
      child.kill("SIGKILL");
      // A process that the suite started may still hold the pipes open.
      child.stdout.destroy();
      child.stderr.destroy();
    }, timeout);
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      const totals = /Total:\s+(\d+)\s+Passed:\s+(\d+)\s+Skipped:\s+(\d+)/.exec(
        stripVTControlCharacters(output),
      );
      const [total, passed, skipped] = totals ? totals.slice(1).map(Number) : [0, 0, 0];
      let problem;
      if (timedOut) problem = `did not finish in ${timeout / 1000} s`;
      else if (!totals) problem = "ended before its tests finished";
      else if (passed < total) problem = `${total - passed} failed`;
      else if (code !== 0) problem = `exited with ${signal ?? code}`;
      else if (total + skipped === 0) problem = "has no tests";
      const failed = problem ? Math.max(1, total - passed) : 0;
      resolve({ passed, failed, skipped, problem, output });
    });
  });
}

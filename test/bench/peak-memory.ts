import { existsSync, readFileSync } from "node:fs";

/** On Linux, `maxRSS` starts from that of the parent process. */
export function peakMegabytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const kibibytes = /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS;
  return Math.round((kibibytes * 1024) / 1e6);
}

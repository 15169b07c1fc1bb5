import { createJob, runJob, underLock } from "../../../../runtime/migration-runner/run-script.js";
import { withSession } from "../../../../runtime/migration-runner/session.js";

/** Runs one script as a migration would, but leaves no mark in the history. */
export function runScript(driver, sql) {
  return withSession(driver, {}, (session) => {
    const job = createJob(session, "The script", sql);
    return underLock(session, job, () => runJob(session, job));
  });
}

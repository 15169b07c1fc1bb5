import { equal } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./scratch.js";

export const hasOpenssl = spawnSync("openssl", ["version"]).status === 0;

/** A new folder, and the means to make certificates in it. */
export function certificateFolder() {
  const folder = scratchFolder();

  function openssl(command) {
    const { status, stderr } = spawnSync("openssl", command.trim().split(/\s+/), { cwd: folder });
    equal(status, 0, String(stderr));
  }

  function certificate(name, ...more) {
    openssl(`req -x509 -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1
    -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${more.join(" ")}`);
  }

  return { folder, openssl, certificate, read: (name) => readFileSync(join(folder, name)) };
}

// npm runs this when it installs the repository itself. It lays the package out in dist/package/.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";

/** The Deno that npm has just installed, or else the one on the PATH. */
function findDeno() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    return "deno";
  }
}

const args = ["task", "package", "--no-tarball"];
const { status, error } = spawnSync(findDeno(), args, { stdio: "inherit" });
if (error) {
  console.error(`error: building tetwave needs Deno, which did not start (${error.code}).`);
}
process.exit(status ?? 1);

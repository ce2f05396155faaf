// npm runs this when it installs the repository itself. It lays the package out in dist/package/.
import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import process from "node:process";

/** The Deno that npm has just installed, or else the one on the PATH. */
function findDeno() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    return "deno";
  }
}

/** With --global, npm links the package to its temporary clone, removes that, and reports success. */
function isLinkedToTemporaryClone() {
  const { npm_config_global_prefix: prefix = "", npm_package_name: name = "" } = process.env;
  const here = realpathSync(".");
  const places = ["lib/node_modules", "node_modules"].map((folder) => join(prefix, folder, name));
  return basename(here).startsWith("git-clone") &&
    places.some((place) => existsSync(place) && realpathSync(place) === here);
}

if (isLinkedToTemporaryClone()) {
  console.error(
    "error: this npm cannot install a repository with --global. Pack it first: " +
      'npm install --global "$(npm pack --silent git+URL)"',
  );
  process.exit(1);
}

const args = ["task", "package", "--no-tarball"];
// Standard output stays empty, for the name that `npm pack` prints.
const { status, error } = spawnSync(findDeno(), args, {
  stdio: ["ignore", process.stderr, "inherit"],
});
if (error) {
  console.error(`error: building tetwave needs Deno, which did not start (${error.code}).`);
}
process.exit(status ?? 1);

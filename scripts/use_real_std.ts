/**
 * Puts the real @std into `deno.json`, for a checkout that is thrown away afterwards. A `--config`
 * on the tests' command line would not reach the commands that they start.
 */
import config from "../deno.json" with { type: "json" };
import real from "../deno.jsr.json" with { type: "json" };
import { packagePath } from "../lib/base/package_files.ts";

const imports = { ...config.imports, ...real.imports };
await Deno.writeTextFile(packagePath("deno.json"), JSON.stringify({ ...config, imports }, null, 2));

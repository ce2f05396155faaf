import { assertAlmostEquals, assertGreater } from "@std/assert";
import { runCase } from "../../../mod.ts";
import { isNightly } from "../../../testing/nightly.ts";
import { packagePath } from "../../base/package_files.ts";

Deno.test(
  "a peak beside the pole lies in the antenna's mirror plane",
  { ignore: !isNightly },
  async () => {
    const { tables } = await runCase(packagePath("cases/patch_antenna.jsonc"), { threads: 1 });
    const [{ theta, phi }] = tables.radiation;
    assertGreater(theta, 0);
    assertAlmostEquals(Math.sin(phi * Math.PI / 180), 0, 0.01);
  },
);

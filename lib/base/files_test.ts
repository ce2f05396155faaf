import { assertEquals, assertRejects } from "@std/assert";
import { contentsOf, scratchFolder } from "../../testing/command.ts";
import { RunError } from "./errors.ts";
import { writeAtomically } from "./files.ts";

/** Lets the next renames fail with these errors. */
function failingRenames(...errors) {
  const { rename } = Deno;
  Deno.rename = (from, to) => errors.length > 0 ? Promise.reject(errors.shift()) : rename(from, to);
  return { [Symbol.dispose]: () => Deno.rename = rename };
}

Deno.test("a rename is repeated while another program holds the file", async () => {
  await using scratch = await scratchFolder();
  using _ = failingRenames(
    new Deno.errors.PermissionDenied("Access is denied. (os error 5)"),
    new Error("The process cannot access the file. (os error 32): rename"),
  );
  await writeAtomically(scratch.path("a"), "new");
  assertEquals(contentsOf(scratch.path()), { a: "new" });
});

Deno.test("any other failure is final, and leaves the old file and no draft", async () => {
  await using scratch = await scratchFolder();
  await scratch.write("a", "old");
  using _ = failingRenames(new Error("No space left on device (os error 28)"));
  await assertRejects(() => writeAtomically(scratch.path("a"), "new"), RunError, "No space left");
  assertEquals(contentsOf(scratch.path()), { a: "old" });
});

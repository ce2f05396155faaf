import { assert, assertEquals } from "@std/assert";
import { usualPrograms } from "../../scripts/schedules.ts";
import { createElement } from "../fem/element.ts";
import { normsProgram, operatorProgram } from "../scheme/program/forms.ts";
import { sha256 } from "../base/hash.ts";
import { knownOrder, schedule } from "./schedule.ts";

/** A fingerprint of the expression behind each output, which no valid reordering changes. */
function expressions({ operations, outputs }) {
  const names = [];
  for (const { operands = [], ...rest } of operations) {
    names.push(
      sha256(JSON.stringify([rest, operands.map((operand) => names[operand] ?? "undefined")])),
    );
  }
  return outputs.map((value) => names[value]);
}

Deno.test("a schedule computes the same expressions with the same number of operations", () => {
  const element = createElement({ name: "EJ1*" });
  for (const program of [operatorProgram(element, ["stiffness"]), normsProgram(element)]) {
    const scheduled = schedule(program);
    assertEquals(expressions(scheduled), expressions(program));
    assertEquals(scheduled.operations.length, program.operations.length);
  }
});

Deno.test("each usual program has a known order, which computes the same", () => {
  for (const [name, program] of Object.entries(usualPrograms())) {
    const order = knownOrder(program);
    assert(order, `${name} has changed. Run scripts/schedules.ts.`);
    assertEquals(expressions(schedule(program, order)), expressions(program), name);
  }
});

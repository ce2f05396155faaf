/** Searches at length for good orders of the usual programs, and writes lib/cpu/known_orders.ts. */
import { writeAtomically } from "../lib/base/files.ts";
import { packagePath } from "../lib/base/package_files.ts";
import { graphOf, knownOrder, searchOrder } from "../lib/cpu/schedule.ts";
import { createElement } from "../lib/fem/element.ts";
import { normsProgram, operatorProgram } from "../lib/scheme/program/forms.ts";
import { layerProgram } from "../lib/scheme/program/layer.ts";
import { arithmeticCount, type Program } from "../lib/scheme/program/program.ts";

/** A trial takes a time in proportion to the program's length, so each search takes as long. */
const EFFORT = 3e8;

/** What most of all steps run. */
export function usualPrograms(): Record<string, Program> {
  const plain = createElement({ name: "EJ1" });
  const starred = createElement({ name: "EJ1*" });
  return {
    "EJ1, stiffness": operatorProgram(plain, ["stiffness"]),
    "EJ1, curved stiffness": operatorProgram(plain, ["stiffness"], "curved"),
    "EJ1, norms": normsProgram(plain),
    "EJ1*, stiffness": operatorProgram(starred, ["stiffness"]),
    "EJ1*, norms": normsProgram(starred),
    "EJ1, a layer's side": layerProgram(plain, 1),
    "EJ1, a layer's edge": layerProgram(plain, 2),
    "EJ1, a layer's corner": layerProgram(plain, 3),
  };
}

if (import.meta.main) {
  const entries = Object.entries(usualPrograms()).map(([name, program]) => {
    const trials = Math.round(EFFORT / arithmeticCount(program));
    const order = knownOrder(program) ?? searchOrder(program, trials);
    return `  // ${name}\n  "${graphOf(program)}":\n    "${order.join(" ")}",\n`;
  });
  await writeAtomically(
    packagePath("lib/cpu/known_orders.ts"),
    "/** Written by scripts/schedules.ts: for each `graphOf` a program, an order of its arithmetic. */\n" +
      `export const KNOWN_ORDERS: Record<string, string | undefined> = {\n${entries.join("")}};\n`,
  );
}

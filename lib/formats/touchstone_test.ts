import { assertEquals, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { scratchFolder } from "../../testing/command.ts";
import { hasScikitRf, printedByPython } from "../../testing/scikit_rf.ts";
import { seededRandom } from "../base/random.ts";
import { touchstoneText } from "./touchstone.ts";

const READ = `
import json, sys, skrf
def read(path):
    text = open(path).read()
    if skrf.__version__.startswith("0.15"):
        # It stops at this keyword, which the standard requires, and assumes the same order.
        open(path, "w").write(text.replace("[Two-Port Data Order] 21_12", ""))
    network = skrf.Network(path)
    references = skrf.io.Touchstone(path).reference if "[Reference]" in text else network.z0[0]
    return {
        "frequencies": list(network.f),
        "references": [complex(z).real for z in references],
        "matrices": [[[{"re": s.real, "im": s.imag} for s in row] for row in m] for m in network.s],
    }
print(json.dumps([read(path) for path in sys.argv[1:]]))
`;

/** No matrix is symmetric, so that one which is read transposed shows. */
function network(references) {
  const random = seededRandom(references.length);
  const frequencies = [1e9, 2.5e9, 1e21];
  const entry = () => ({ re: random() - 0.5, im: 1e-7 * (random() - 0.5) });
  const matrices = frequencies.map(() => references.map(() => references.map(entry)));
  return { frequencies, references, matrices };
}

Deno.test("scikit-rf reads 1, 2, 4 and 5 ports back to the same numbers", {
  ignore: !hasScikitRf(),
}, async () => {
  await using scratch = await scratchFolder();
  const equal = [1, 2, 4, 5].map((ports) => Array(ports).fill(56.02));
  const unequal = [2, 4, 5].map((ports) => Array.from({ length: ports }, (_, k) => 50 + 12.5 * k));
  const networks = [...equal, ...unequal].map(network);
  const comments = ["Port Impedance 3 Ω\n# MHz ! gamma"];
  const paths = await Promise.all(
    networks.map((one, k) =>
      scratch.write(`${k}.s${one.references.length}p`, touchstoneText({ comments, ...one }))
    ),
  );
  assertEquals(printedByPython(READ, ...paths), networks);
});

Deno.test("two ports go by columns, and five by rows of at most four pairs", () => {
  const matrix = (ports) =>
    Array.from(
      { length: ports },
      (_, i) => Array.from({ length: ports }, (_, j) => ({ re: i + 1, im: j + 1 })),
    );
  const text = (ports) =>
    touchstoneText({
      comments: [],
      frequencies: [7],
      references: Array(ports).fill(50),
      matrices: [matrix(ports)],
    });
  assertEquals(text(2), "# Hz S RI R 50\n7 1 1 2 1 1 2 2 2\n");
  assertStringIncludes(text(5), "\n7 1 1 1 2 1 3 1 4\n  1 5\n  2 1 2 2 2 3 2 4\n");
});

Deno.test("any comment stays one line of ASCII", () => {
  const property = fc.property(fc.string({ unit: "binary" }), (comment) => {
    const [first, second] = touchstoneText({ comments: [comment], ...network([50]) }).split("\n");
    return /^![ -~]*$/.test(first) && second.startsWith("# Hz");
  });
  fc.assert(property, { seed: 1 });
});

/**
 * Prints what the parts of a jittered cube hold and exchange. It cuts the
 * mesh as a run does, and needs no MPI.
 *
 *     deno run scripts/halo_bytes.ts 64
 */
import { uniformDomain } from "../lib/fem/domain.ts";
import { createElement } from "../lib/fem/element.ts";
import { planPart } from "../lib/fem/parts/own_system.ts";
import { cubeMesh } from "../lib/mesh/cube.ts";
import { tetrahedronCount } from "../lib/mesh/mesh.ts";
import { formatCount } from "../lib/solver/run_size.ts";

const PARTS = [2, 4, 8, 16, 32, 64];

const domain = uniformDomain(cubeMesh("jittered", Number(Deno.args[0])));
const element = createElement({ name: "EJ1" });
const tetrahedra = tetrahedronCount(domain.mesh);
console.log(`${formatCount(tetrahedra)} tetrahedra\n`);
console.log(
  "| parts | bytes in all | most that a part receives | most neighbours | " +
    "largest part over an even share |\n|--:|--:|--:|--:|--:|",
);
for (const size of PARTS) {
  const parts = Array.from({ length: size }, (_, rank) => {
    const { wishes, numbers } = planPart(domain, element, { rank, size });
    const lengths = wishes.map(({ slots }) => slots.length).filter(Boolean);
    const slots = lengths.reduce((sum, length) => sum + length, 0);
    const bytes = Float64Array.BYTES_PER_ELEMENT * slots;
    return { bytes, neighbours: lengths.length, cells: numbers.cells.length };
  });
  const most = (key: keyof typeof parts[number]) => Math.max(...parts.map((part) => part[key]));
  const row = [
    size,
    formatCount(parts.reduce((sum, { bytes }) => sum + bytes, 0)),
    formatCount(most("bytes")),
    most("neighbours"),
    (most("cells") * size / tetrahedra).toFixed(2),
  ];
  console.log(`| ${row.join(" | ")} |`);
}

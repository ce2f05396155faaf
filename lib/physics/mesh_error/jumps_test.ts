import { assert, assertAlmostEquals, assertGreater, assertLess } from "@std/assert";
import { uniformDomain } from "../../fem/domain.ts";
import { createElement, LOCAL_FUNCTIONS } from "../../fem/element.ts";
import { withFaces } from "../../fem/face_kinds.ts";
import { interpolationOf } from "../../fem/interpolation.ts";
import { cellCentre } from "../../fem/simplices.ts";
import { buildSystem } from "../../fem/system.ts";
import { dot } from "../../linalg/dense.ts";
import { CellMap } from "../../mesh/cell_map.ts";
import { cubeMesh } from "../../mesh/cube.ts";
import { boundaryFaces } from "../../mesh/topology.ts";
import { Jumps } from "./jumps.ts";

const element = createElement({ name: "EJ1" });
const { samples, weights } = interpolationOf(element);

function interpolant({ domain, space }, field) {
  const vector = new Float64Array(space.size);
  const map = new CellMap(domain.mesh);
  for (const cell of domain.materialOf.keys()) {
    const values = samples.map(({ lambda, tangent }) => {
      const { position, j } = map.select(cell).moveTo(lambda);
      const value = field(...position, cellCentre(domain, cell));
      return dot(tangent, [0, 3, 6].map((at) => dot(value, j.subarray(at))));
    });
    weights.forEach((row, i) => vector[space.slots[LOCAL_FUNCTIONS * cell + i]] = dot(row, values));
  }
  return vector;
}

/** Conducting walls are left out, so the field need not vanish there. */
function indicatorOf(domain, u, v) {
  const system = buildSystem(withFaces(domain, "pec", boundaryFaces(domain.topology)), element);
  const { squares, energies } = new Jumps(system, 1)
    .measure(interpolant(system, u), interpolant(system, v));
  const [square, energy] = [squares, energies].map((all) => all.reduce((a, b) => a + b));
  return square / energy;
}

Deno.test("the indicator vanishes for a field that the element holds, in any one medium", () => {
  const material = {
    epsilon: [2, 1.5, 1, 0.3, -0.2, 0.1],
    mu: [1, 1.2, 1.4, -0.1, 0.2, 0.3],
    sigma: 3,
  };
  const domain = uniformDomain(cubeMesh("jittered", 2), material);
  const field = (x, y, z) => [1 + 2 * y - y * z, x - 3 * z + x * z, 0.5 * x + y - z];
  assertLess(indicatorOf(domain, field, field), 1e-24);
});

Deno.test("at an interface it takes the jump of D, and none where a current flows", () => {
  const halves = (sigma) => {
    const domain = uniformDomain(cubeMesh("regular", 2));
    domain.materials = [...domain.materials, {
      ...domain.materials[0],
      epsilon: [4, 4, 4, 0, 0, 0],
      sigma,
    }];
    domain.materialOf = domain.materialOf.map((_, cell) => cellCentre(domain, cell)[0] > 0.5);
    return domain;
  };
  const none = () => [0, 0, 0];
  const refracted = (_x, _y, _z, [x]) => [x > 0.5 ? 0.25 : 1, 2, 0];
  const uniform = () => [1, 0, 0];
  assertLess(indicatorOf(halves(0), none, refracted), 1e-24);
  // Eight faces with the jump 3 between cells of the volume 1/48, over the energy (1 + 4) / 2.
  assertAlmostEquals(indicatorOf(halves(0), none, uniform), 8 / 48 * 9 / 4 / 2.5, 1e-12);
  assertLess(indicatorOf(halves(2), none, uniform), 1e-24);
});

Deno.test("for a smooth mode it falls with the fourth power of the size", () => {
  const mode = (x, y) => [0, 0, Math.sin(Math.PI * x) * Math.sin(Math.PI * y)];
  const rate = (x, y) => mode(x, y).map((value) => 4.44 * value);
  const [coarse, fine] = [3, 6]
    .map((cells) => indicatorOf(uniformDomain(cubeMesh("regular", cells)), mode, rate));
  assertGreater(fine, 0);
  assert(Math.abs(Math.log2(coarse / fine) - 4) < 0.3, `${coarse} and ${fine}`);
});

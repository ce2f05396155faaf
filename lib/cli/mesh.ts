import { readMeshFile } from "../case/mesh_file.ts";
import { type Domain, uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { buildSystem } from "../fem/system.ts";
import { InputError } from "../base/errors.ts";
import { pointInCell } from "../mesh/cell_map.ts";
import { formatPoint } from "../mesh/extent.ts";
import { tetrahedronCount } from "../mesh/mesh.ts";
import { type MeshSummary, summarizeMesh } from "../mesh/summary.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { plainTable } from "../base/display.ts";
import { createProgress } from "../base/progress.ts";
import type { Spread } from "../base/spread.ts";
import { openEngine } from "../solver/engine.ts";
import { findLimitingCell } from "../solver/limiting_cell.ts";
import { countDepths } from "../solver/local_steps/depths.ts";
import { describeLevels } from "../solver/local_steps/describe.ts";
import { gainOf, planLocalSteps } from "../solver/local_steps/plan.ts";
import { checkMemory } from "../solver/memory_check.ts";
import { userPath, type Verb } from "./verb.ts";

/** For EJ1 in vacuum between conducting walls. `limit` is c times the step, in the mesh's unit. */
interface TimeStep {
  unknowns: number;
  limit: number;
  /** The input's number for the tetrahedron that limits the step. */
  element: number;
  centre: number[];
  /** Where local steps save work: their longest step, the cells of each depth, and the saving. */
  local: { step: number; tetrahedra: number[]; gain: number } | null;
}

/** A mesh that is too large to simulate is still described. */
async function findTimeStep(
  domain: Domain,
  warn: (message: string) => void,
): Promise<TimeStep | null> {
  const { mesh, topology } = domain;
  try {
    checkMemory("the mesh", tetrahedronCount(mesh), "simulation");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(error.message);
    return null;
  }
  const walled = { ...domain, conductingFaces: boundaryFaces(topology) };
  const system = buildSystem(walled, createElement({ name: "EJ1" }));
  using engine = await openEngine({ backend: "cpu" });
  const { limit, cell } = await findLimitingCell(engine, system);
  const plan = await planLocalSteps(engine, system, { limit });
  const centre = [...pointInCell(mesh, cell, [0.25, 0.25, 0.25, 0.25])];
  return {
    unknowns: system.unknowns,
    limit,
    element: mesh.elementTags?.[cell] ?? cell + 1,
    centre,
    local: plan
      ? { step: plan.step, tetrahedra: countDepths(plan.local.depths), gain: gainOf(plan, limit) }
      : null,
  };
}

function describe(summary: MeshSummary, step: TimeStep | null): string {
  const short = (value: number, digits = 4) => String(Number(value.toPrecision(digits)));
  const point = (vector: readonly number[]) => formatPoint(summary.boundingBox, vector);
  const spread = ({ min, median, max }: Spread) =>
    `${short(min)} to ${short(max)}, median ${short(median)}`;
  const facts = {
    tetrahedra: summary.curvedTetrahedra
      ? `${summary.tetrahedra}, ${summary.curvedTetrahedra} of them curved`
      : summary.tetrahedra,
    vertices: summary.vertices,
    edges: summary.edges,
    faces: `${summary.faces}, ${summary.boundaryFaces} of them on the boundary`,
    "bounding box": `${point(summary.boundingBox.min)} to ${point(summary.boundingBox.max)}`,
    volume: short(summary.volume, 9),
    "edge length": spread(summary.edgeLength),
    quality: `${spread(summary.quality)}; the worst is element ${summary.worstElement}`,
    ...step && {
      unknowns: `${step.unknowns}, for EJ1 in vacuum between conducting walls`,
      "time step": `below ${short(step.limit, 3)} / c, limited by element ${step.element} at ${
        point(step.centre)
      }`,
      "local steps": step.local
        ? `${short(step.local.step, 3)} / c, for ${
          short(step.local.gain, 2)
        } times less work, in ` + describeLevels(step.local.tetrahedra)
        : "none: one step for all cells is as quick",
    },
  };
  const rows = [
    ...summary.groups.map((
      { dimension, tag, name = "-", elements, measure },
    ) => [dimension === 3 ? "volume" : "surface", tag, name, elements, short(measure, 6)]),
    ...summary.curves.map(({ tag, name = "-", elements }) => ["curve", tag, name, elements, "-"]),
  ];
  const groups = plainTable({
    title: "groups",
    header: ["kind", "number", "name", "elements", "volume or area"],
    rows: rows.map((row) => row.map(String)),
  });
  const lines = Object.entries(facts).map(([name, value]) => `${name.padEnd(14)}${value}`);
  return [...lines, rows.length > 0 ? groups : `${"groups".padEnd(14)}none`].join("\n");
}

export const mesh: Verb = {
  name: "mesh",
  summary: "Describe a Gmsh mesh: counts, extent, groups, quality, and what limits the time step.",
  operands: "FILE",
  flags: [{ name: "json", help: "Print one JSON object, with numbers at full precision." }],
  examples: [["device.msh", "look a mesh over"], ["device.msh --json", "the same for a script"]],
  async run({ operands: [file], switches }) {
    const { warn } = createProgress();
    const { mesh, warnings } = await readMeshFile(userPath(file));
    warnings.forEach((warning) => warn(warning));
    const domain = uniformDomain(mesh);
    const summary = summarizeMesh(mesh, domain.topology);
    const timeStep = await findTimeStep(domain, warn);
    const json = JSON.stringify({ ...summary, timeStep }, null, 2);
    console.log("%s", switches.has("json") ? json : describe(summary, timeStep));
    return 0;
  },
};

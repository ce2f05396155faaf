import { basename, parse } from "node:path";
import { formatQuantity, scalesFor } from "../case/units.ts";
import { type Domain, uniformDomain } from "../fem/domain.ts";
import { createElement } from "../fem/element.ts";
import { withFaces } from "../fem/face_kinds.ts";
import { buildSystem } from "../fem/system.ts";
import { InputError } from "../base/errors.ts";
import { pointInCell } from "../mesh/cell_map.ts";
import { formatPoint } from "../mesh/extent.ts";
import { tetrahedronCount } from "../mesh/mesh.ts";
import { type MeshSummary, summarizeMesh } from "../mesh/summary.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { plainTable, rounded } from "../base/display.ts";
import { createProgress } from "../base/progress.ts";
import type { Spread } from "../base/spread.ts";
import { type Limiting, meshScene } from "../kinds/simulation/features/view/mesh_scene.ts";
import { openEngine } from "../solver/engine.ts";
import { findLimitingCell } from "../solver/limiting_cell.ts";
import { countDepths } from "../solver/local_steps/depths.ts";
import { describeLevels } from "../solver/local_steps/describe.ts";
import { gainOf, planLocalSteps } from "../solver/local_steps/plan.ts";
import { checkMemory } from "../solver/memory_check.ts";
import { readSubject } from "./mesh_subject.ts";
import { shownPath, userPath, type Verb } from "./verb.ts";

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
): Promise<{ step: TimeStep; limiting: Limiting } | undefined> {
  const { mesh, topology } = domain;
  try {
    checkMemory("the mesh", tetrahedronCount(mesh), "simulation");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(error.message);
    return undefined;
  }
  const walled = withFaces(domain, "pec", boundaryFaces(topology));
  const system = buildSystem(walled, createElement({ name: "EJ1" }));
  using engine = await openEngine({ backend: "cpu" });
  const { limit, cell } = await findLimitingCell(engine, system);
  const plan = await planLocalSteps(engine, system, { limit });
  const centre = [...pointInCell(mesh, cell, [0.25, 0.25, 0.25, 0.25])];
  const step = {
    unknowns: system.unknowns,
    limit,
    element: mesh.elementTags?.[cell] ?? cell + 1,
    centre,
    local: plan
      ? { step: plan.step, tetrahedra: countDepths(plan.local.depths), gain: gainOf(plan, limit) }
      : null,
  };
  const depths = plan?.local.depths ?? new Uint8Array(0);
  const most = depths.reduce((a, b) => Math.max(a, b), 0);
  return {
    step,
    limiting: { cell, deepest: [...depths.keys()].filter((k) => depths[k] === most) },
  };
}

const short = (value: number, digits = 4) => String(rounded(value, digits));

/** `seconds` is the time in which light crosses the mesh's unit, if that is known. */
function factsOf(summary: MeshSummary, step: TimeStep | null, seconds?: number) {
  const time = (length: number) =>
    seconds ? formatQuantity(length * seconds, "time", true, 3) : `${short(length, 3)} / c`;
  const point = (vector: readonly number[]) => formatPoint(summary.boundingBox, vector);
  const spread = ({ min, median, max }: Spread) =>
    `${short(min)} to ${short(max)}, median ${short(median)}`;
  return {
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
      "time step": `below ${time(step.limit)}, limited by element ${step.element} at ` +
        point(step.centre),
      "local steps": step.local
        ? `${time(step.local.step)}, for ${short(step.local.gain, 2)} times less work, in ` +
          describeLevels(step.local.tetrahedra)
        : "none: one step for all cells is as quick",
    },
  };
}

function describe(summary: MeshSummary, facts: object): string {
  const rows = [
    ...summary.groups.map(({ dimension, tag, name = "-", elements, measure }) => {
      return [dimension === 3 ? "volume" : "surface", tag, name, elements, short(measure, 6)];
    }),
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
  summary: "Describe a mesh, a geometry or a case's mesh: extent, groups, quality and time step.",
  operands: "FILE",
  flags: [
    { name: "unit", value: "UNIT", help: "The unit of the coordinates, for a step in seconds." },
    { name: "size", value: "LENGTH", help: "The largest edge length that Gmsh aims at." },
    {
      name: "set",
      value: "NAME=NUMBER",
      repeats: true,
      help: "Change a number of a .geo file or a case. May be repeated.",
    },
    { name: "script", value: "FILE", help: "Write a case's shapes as a .geo file." },
    { name: "view", help: "Draw it in 3D, as NAME-mesh.html and NAME-mesh.png in this folder." },
    { name: "json", help: "Print one JSON object, with numbers at full precision." },
  ],
  examples: [
    ["device.msh", "look a mesh over"],
    ["device.geo --set gap=0.4 --unit mm", "mesh a geometry, and see its step in seconds"],
    ["device.jsonc --script device.geo", "mesh a case's shapes, and keep Gmsh's script"],
    ["device.msh --view", "see its groups, and the cells that limit the step"],
    ["device.msh --json", "the same for a script"],
  ],
  async run(invocation) {
    const { operands: [file], switches } = invocation;
    const { warn } = createProgress();
    const { mesh, metres } = await readSubject(invocation, warn);
    const seconds = metres && scalesFor(metres).time;
    const domain = uniformDomain(mesh);
    const summary = summarizeMesh(mesh, domain.topology);
    const { step = null, limiting } = await findTimeStep(domain, warn) ?? {};
    const facts = factsOf(summary, step, seconds);
    const timeStep = step && seconds ? { ...step, seconds: step.limit * seconds } : step;
    const json = JSON.stringify({ ...summary, timeStep }, null, 2);
    console.log("%s", switches.has("json") ? json : describe(summary, facts));
    if (!switches.has("view")) return 0;
    const scene = meshScene(domain, limiting, metres);
    const view = { name: `${parse(file).name}-mesh`, title: basename(file), scene };
    const listed = Object.entries(facts).map(([name, value]) => ({ name, lines: [String(value)] }));
    const { writeMeshPage } = await import("../report/view/mesh_page.ts");
    const page = await writeMeshPage(userPath("."), view, listed, warn);
    // With --json, standard output holds nothing else.
    (switches.has("json") ? console.error : console.log)("View: %s", shownPath(page));
    return 0;
  },
};

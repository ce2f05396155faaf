/** The scene of a mesh without a case: its groups, and the cells that limit the time step. */
import { facesOf } from "../../../../case/binding.ts";
import { scalesFor } from "../../../../case/units.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { vertexPoint } from "../../../../fem/simplices.ts";
import { meshBox } from "../../../../mesh/extent.ts";
import { type Group, tetrahedronCount } from "../../../../mesh/mesh.ts";
import { mirrorGroup, unfoldedBox } from "../../../../mesh/mirrors.ts";
import { boundaryFaces } from "../../../../mesh/topology.ts";
import type { Part, Scene } from "../../../../results/scene.ts";
import { type FacePart, skinOf, Stage } from "./stage.ts";

/** The tetrahedron that sets the step's limit, and those that would take the shortest local steps. */
export interface Limiting {
  cell: number;
  deepest: number[];
}

/** A legend holds no more groups of one dimension. The largest are shown. */
const MOST_GROUPS = 24;

const nameOf = ({ name, tag }: Pick<Group, "name" | "tag">) => name ?? String(tag);

function cellsPart(domain: Domain, cells: Iterable<number>, label: string, role: Part["role"]) {
  const isMember = new Uint8Array(tetrahedronCount(domain.mesh));
  for (const cell of cells) isMember[cell] = 1;
  const isOwner = (cell: number) => isMember[cell] === 1;
  return { label, role, solid: domain, faces: skinOf(domain.topology, isOwner), isOwner };
}

function limitParts(domain: Domain, { cell, deepest }: Limiting): FacePart[] {
  const element = `element ${domain.mesh.elementTags?.[cell] ?? cell + 1}`;
  const others = deepest.filter((other) => other !== cell);
  return [
    {
      ...cellsPart(domain, [cell], `${element}, which limits the step`, "limit"),
      pin: "limits the step",
    },
    cellsPart(domain, others, `${others.length} more with the shortest local steps`, "limit"),
  ];
}

/** `metres` is the mesh's unit, if that is known. */
export function meshScene(domain: Domain, limiting?: Limiting, metres?: number): Scene {
  const { mesh, topology } = domain;
  const walls = [0, 1, 2].map((axis) => mesh.groups.find(({ name }) => name === mirrorGroup(axis)));
  const mirrors = [0, 1, 2].filter((axis) => walls[axis]);
  const stage = new Stage(unfoldedBox(meshBox(mesh), mirrors), scalesFor(metres), mirrors);
  const groupsOf = (dimension: number) =>
    mesh.groups.filter((group) => group.dimension === dimension && !walls.includes(group))
      .sort((a, b) => b.members.length - a.members.length).slice(0, MOST_GROUPS);
  const volumes = groupsOf(3)
    .map((group) => cellsPart(domain, group.members, `volume ${nameOf(group)}`, "volume"));
  const surfaces = groupsOf(2).map((group): FacePart => ({
    label: `surface ${nameOf(group)}`,
    role: "surface",
    solid: domain,
    faces: facesOf(mesh, topology, group.members),
  }));
  const inMirrors = walls.flatMap((wall) => wall ? [...facesOf(mesh, topology, wall.members)] : []);
  const named = new Set([...surfaces.flatMap(({ faces }) => Array.from(faces)), ...inMirrors]);
  const faces = boundaryFaces(topology).filter((face) => !named.has(face));
  const rest: FacePart = { label: "boundary in no group", role: "conductor", solid: domain, faces };
  const curves = (mesh.curves ?? []).filter(({ lines }) => lines.length > 0).slice(0, MOST_GROUPS)
    .map((curve): Part => ({
      label: `curve ${nameOf(curve)}`,
      role: "probe",
      ...stage.meshLinesOf(Array.from(curve.lines, (at) => vertexPoint(domain, at))),
    }));
  const limits = limiting ? limitParts(domain, limiting) : [];
  return stage.scene([...stage.drawFaces([...limits, ...surfaces, rest, ...volumes]), ...curves]);
}

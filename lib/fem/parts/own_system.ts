/** The system that one process of a team works on. */
import { sumEach, type Team, total } from "../../base/team.ts";
import { cutIntoPatches } from "../../mesh/patches.ts";
import type { Domain } from "../domain.ts";
import type { Element } from "../element.ts";
import { buildSpace, numberBlocks, type Space } from "../space.ts";
import type { Part } from "../space_part.ts";
import { buildSystem, type System } from "../system.ts";
import { connect, haloWishes } from "./links.ts";
import { heldCells, vertexOwners } from "./ownership.ts";
import { subdomainOf } from "./subdomain.ts";

/** One process's tetrahedra as a system, and what it needs of the others. It sends nothing. */
export function planPart(
  whole: Domain,
  element: Element,
  place: Pick<Team, "rank" | "size">,
  depths?: Uint8Array,
) {
  const wholeOwners = vertexOwners(whole, place.size, depths);
  const { domain, ...numbers } = subdomainOf(whole, heldCells(whole, wholeOwners, place.rank));
  const { cells, vertices } = numbers;
  const system = buildSystem(domain, element, depths && Uint8Array.from(cells, (at) => depths[at]));
  const owners = vertices.map((vertex) => wholeOwners[vertex]);
  const ownsCell = new Uint8Array(cells.length)
    .map((_, cell) => Number(owners[domain.mesh.tetrahedra[4 * cell]] === place.rank));
  return { system, numbers, ownsCell, wishes: haloWishes(system, { cells, owners }, place) };
}

/** A run on one process orders its blocks by its own patches, which only the whole mesh can tell. */
function findPlainStarts(space: Space, part: Part, depths?: Uint8Array): Float64Array {
  const { team, whole } = part;
  const { blockStart, fixed } = space;
  const plain = numberBlocks(whole, cutIntoPatches(whole.mesh, depths));
  const plainBlock = new Uint32Array(blockStart.length - 1);
  space.vertexBlock.forEach((block, vertex) => {
    plainBlock[block] = plain.vertexBlock[part.vertices[vertex]];
  });
  space.faceBlock.forEach((block, face) => {
    plainBlock[block] = plain.faceBlock[part.faces[face]];
  });
  // [the whole's blocks + 1] First the unknowns of each, from index 1 on.
  const starts = new Float64Array(plain.segmentStart[plain.segmentStart.length - 1] + 1);
  plainBlock.forEach((own, block) => {
    for (let slot = blockStart[block]; slot < blockStart[block + 1]; slot++) {
      starts[own + 1] += 1 - fixed[slot];
    }
  });
  sumEach(team, starts);
  for (let block = 1; block < starts.length; block++) starts[block] += starts[block - 1];
  return new Float64Array(plainBlock.length).map((_, block) => starts[plainBlock[block]]);
}

/**
 * This process's part of a system, or all of it without a team. `depths` is [the whole's tetrahedra].
 * The system's `unknowns` are those of the whole, and its space's are the owned ones.
 */
export function buildOwnSystem(
  team: Team | undefined,
  whole: Domain,
  element: Element,
  depths?: Uint8Array,
): System {
  if (!team) return buildSystem(whole, element, depths);
  const { system, numbers, ownsCell, wishes } = planPart(whole, element, team, depths);
  const halo = connect(team, system, numbers.cells, wishes);
  const { space } = system;
  for (const slot of halo.slots) {
    space.unknowns -= 1 - space.fixed[slot];
    space.fixed[slot] = 1;
  }
  let starts: Float64Array | undefined;
  const plainStarts = () => {
    starts ??= findPlainStarts(space, space.part!, depths);
    return starts;
  };
  space.part = { ...numbers, team, whole, halo, ownsCell, plainStarts };
  return { ...system, unknowns: total(team, space.unknowns) };
}

/** The unknowns of the whole. */
export function unknownsOf(team: Team | undefined, whole: Domain, element: Element): number {
  return (team ? buildOwnSystem(team, whole, element) : buildSpace(whole, element)).unknowns;
}

/** Puts a case's ports onto its domain. */
import { groupFaces } from "../../../case/binding.ts";
import type { KeyPath } from "../../../case/source.ts";
import { type Domain, withConductions } from "../../../fem/domain.ts";
import { kindOfFace, withFaces } from "../../../fem/face_kinds.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { topologyOf } from "../../../mesh/topology.ts";
import type { CaseReader, Range } from "../reading.ts";
import type { SimulationCase } from "../schema.ts";
import { lumped } from "./lumped.ts";
import type { PortKind, ReadPort } from "./port_kind.ts";
import type { PortSpec } from "./schema.ts";
import { wavePort } from "./wave.ts";

/** Every kind of port, by the key that tells it. A new one also needs a place in `portSchema`. */
const KINDS = { lumped, wave: wavePort };

function kindOf(spec: PortSpec): PortKind<PortSpec> {
  return Object.entries(KINDS).find(([key]) => key in spec)![1] as PortKind<PortSpec>;
}

export const portGroups = (spec: PortSpec) => kindOf(spec).groups(spec).map(({ group }) => group);

/** A surface group of a port. */
interface Patch {
  port: number;
  path: KeyPath;
  group: string | number;
  faces: Uint32Array;
}

/** Each face of a port, with its patch. Refuses a face that two of them claim. */
function claimFaces({ source }: CaseReader, patches: readonly Patch[]): Map<number, Patch> {
  const owners = new Map<number, Patch>();
  for (const patch of patches) {
    for (const face of patch.faces) {
      const owner = owners.get(face);
      if (owner) {
        const other = owner.port === patch.port
          ? "another of its sheets"
          : `port ${owner.port + 1}`;
        const message = `port ${patch.port + 1} overlaps ${other}. Give each a surface of its own.`;
        throw source.refuse(patch.path, message);
      }
      owners.set(face, patch);
    }
  }
  return owners;
}

/** A port replaces the default condition. It does not overrule one that the case names. */
function refuseOtherConditions(
  spec: SimulationCase,
  read: CaseReader,
  domain: Domain,
  owners: Map<number, Patch>,
): void {
  for (const [key, condition] of Object.entries(spec.boundaries)) {
    if (key === "*" || condition === "pmc") continue;
    const shared = groupFaces(read, domain.mesh, ["boundaries", key], key).find((f) =>
      owners.has(f)
    );
    if (shared === undefined) continue;
    const finding = condition === "pec"
      ? `the conductor "${key}", which shorts it`
      : `"${key}", which has a boundary condition of its own`;
    throw read.source.refuse(
      owners.get(shared)!.path,
      `the port lies on ${finding}. Take its faces out of that group, or the group out of ` +
        '"boundaries".',
    );
  }
}

/** The domain lacks the volumes that are "pec", so a sheet on one has become part of the boundary. */
function refuseMetalVolume(read: CaseReader, whole: Mesh, cut: Mesh, patch: Patch): void {
  const { path, group, faces } = patch;
  const onBoundary = (mesh: Mesh) => {
    const { faceCells } = topologyOf(mesh);
    return groupFaces(read, mesh, path, group).filter((f) => faceCells[2 * f + 1] < 0).length;
  };
  if (cut === whole || faces.length > 0 && onBoundary(cut) <= onBoundary(whole)) return;
  throw read.source.refuse(
    path,
    'the port lies on or in a "pec" volume, which shorts it. Move it into the gap between two ' +
      "conductors.",
  );
}

/** The ports take their faces from whatever condition those had, and are not terminated yet. */
function withPortFaces(domain: Domain, owners: Map<number, Patch>): Domain {
  const conductions = (domain.conductions ?? []).flatMap((conduction) => {
    if (!("faces" in conduction.place)) return conduction;
    const faces = conduction.place.faces.filter((face) => !owners.has(face));
    return faces.length > 0 ? { ...conduction, place: { faces } } : [];
  });
  return { ...withFaces(domain, "port", owners.keys()), conductions };
}

/**
 * The ports, and the domain with their terminations. `mesh` is the file's own, and `band` is in the
 * solver's units.
 */
export async function readPorts(
  spec: SimulationCase,
  read: CaseReader,
  { mesh, domain: bare }: { mesh: Mesh; domain: Domain },
  band: Range,
): Promise<{ ports: ReadPort[]; domain: Domain }> {
  const specs = spec.ports ?? [];
  const patches = specs.flatMap((portSpec, port) =>
    kindOf(portSpec).groups(portSpec).map(({ group, path: inner }) => {
      const path = ["ports", port, ...inner];
      return { port, path, group, faces: groupFaces(read, bare.mesh, path, group) };
    })
  );
  const owners = claimFaces(read, patches);
  refuseOtherConditions(spec, read, bare, owners);
  for (const patch of patches) refuseMetalVolume(read, mesh, bare.mesh, patch);
  const empty = patches.find(({ faces }) => faces.length === 0);
  if (empty) {
    throw read.source.refuse(empty.path, "the group has no triangles. Add a surface to it.");
  }
  const joined = patches.find(({ faces }) => faces.some((f) => kindOfFace(bare, f) === "periodic"));
  if (joined) {
    throw read.source.refuse(
      joined.path,
      "the port lies on periodic faces. Move it into the cell.",
    );
  }
  const domain = withPortFaces(bare, owners);
  const ports = [];
  for (const [port, portSpec] of specs.entries()) {
    const faces = patches.filter((patch) => patch.port === port).map((patch) => patch.faces);
    const context = { read, path: ["ports", port], faces, domain, band };
    ports.push(await kindOf(portSpec).read(portSpec, context));
  }
  const terminations = ports.flatMap(({ port }) => port.conductions);
  return { ports, domain: withConductions(domain, terminations) };
}

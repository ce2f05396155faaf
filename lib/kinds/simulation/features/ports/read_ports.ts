/** Puts a case's ports onto its domain. */
import { z } from "zod";
import { facesBesideWire, groupFaces, wireRadius } from "../../../../case/binding.ts";
import type { KeyPath } from "../../../../case/source.ts";
import { type Domain, withConductions } from "../../../../fem/domain.ts";
import { kindOfFace, withFaces } from "../../../../fem/face_kinds.ts";
import type { Mesh } from "../../../../mesh/mesh.ts";
import { topologyOf } from "../../../../mesh/topology.ts";
import type { Band } from "../../../../signal/spacing.ts";
import { copiesOf } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import type { Reader } from "../../core/reader.ts";
import { lumpedPortSchema, readLumpedPort } from "./lumped.ts";
import type { ReadPort } from "./port_kind.ts";
import { wavePortSchema } from "./wave_keys.ts";

export const portSchema = z.union([lumpedPortSchema, wavePortSchema]);
export type PortSpec = z.infer<typeof portSchema>;

/** The surface groups that a port lies on, each with its place inside the port's entry. */
function groupsOf(spec: PortSpec): { group: string | number; inner: KeyPath }[] {
  if ("wave" in spec) return [{ group: spec.wave, inner: ["wave"] }];
  return spec.lumped.map(({ group }, k) => ({ group, inner: ["lumped", k, "group"] }));
}

export const portGroups = (spec: PortSpec) => groupsOf(spec).map(({ group }) => group);

/** [ports][faces] */
export function facesOfPorts(specs: readonly PortSpec[], model: Model): number[][] {
  const { mesh } = model.domain;
  return specs.map((spec, i) =>
    portGroups(spec).flatMap((group) => [...facesBesideWire(model, mesh, ["ports", i], group)])
  );
}

export type PlacedPort = ReadPort & { spec: PortSpec; faces: number[] };

/** Ports on one face share its sheet, and the first of them stands for it. A wire's has no faces. */
export const holderOf = (ports: readonly PlacedPort[], port: number) =>
  ports.findIndex(({ faces }, k) => k === port || faces.includes(ports[port].faces[0]));

/** A surface group of a port. */
interface Patch {
  port: number;
  path: KeyPath;
  group: string | number;
  faces: Uint32Array;
}

/** Each face of a port, with its patch. Refuses a face that two of them claim. */
function claimFaces({ source }: Reader, patches: readonly Patch[]): Map<number, Patch> {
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

/** The first of the wave ports that have just this one's faces. A lumped port shares none. */
function firstOnFace(specs: readonly PortSpec[], patches: readonly Patch[], port: number): number {
  const ofWaves = patches.filter((patch) => "wave" in specs[patch.port]);
  const own = new Set(ofWaves.find((patch) => patch.port === port)?.faces);
  const isSame = ({ faces }: Patch) => faces.length === own.size && faces.every((f) => own.has(f));
  return own.size > 0 ? ofWaves.find(isSame)?.port ?? port : port;
}

/** A port replaces the default condition. It does not overrule one that the case names. */
function refuseOtherConditions(model: Model, owners: Map<number, Patch>): void {
  const { spec, domain } = model;
  for (const [key, condition] of Object.entries(spec.boundaries)) {
    if (key === "*" || condition === "pmc") continue;
    const shared = facesBesideWire(model, domain.mesh, ["boundaries", key], key)
      .find((f) => owners.has(f));
    if (shared === undefined) continue;
    const finding = condition === "pec"
      ? `the conductor "${key}", which shorts it`
      : `"${key}", which has a boundary condition of its own`;
    throw model.refuse(
      owners.get(shared)!.path,
      `the port lies on ${finding}. Take its faces out of that group, or the group out of ` +
        '"boundaries".',
    );
  }
}

/**
 * The domain lacks the volumes that are "pec", so a sheet on one has become part of the boundary.
 * That is where a wave port belongs.
 */
function refuseMetalVolume(model: Model, patch: Patch, isWave: boolean): void {
  const { uncutMesh: whole, domain: { mesh: cut } } = model;
  const { path, group, faces } = patch;
  const onBoundary = (mesh: Mesh) => {
    const { faceCells } = topologyOf(mesh);
    return groupFaces(model, mesh, path, group).filter((f) => faceCells[2 * f + 1] < 0).length;
  };
  if (cut === whole || faces.length > 0 && (isWave || onBoundary(cut) <= onBoundary(whole))) return;
  throw model.refuse(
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

/** Also gives the model's domain their terminations. */
export async function readPorts(
  specs: PortSpec[],
  model: Model,
  band: Band,
): Promise<PlacedPort[]> {
  const { domain: bare, refuse } = model;
  const patches = specs.flatMap((spec, port) =>
    groupsOf(spec).map(({ group, inner }) => {
      const path = ["ports", port, ...inner];
      return { port, path, group, faces: facesBesideWire(model, bare.mesh, path, group) };
    })
  );
  const firsts = specs.map((_, port) => firstOnFace(specs, patches, port));
  const owners = claimFaces(model, patches.filter(({ port }) => firsts[port] === port));
  refuseOtherConditions(model, owners);
  const isCutAway = ({ port, path, group }: Patch) =>
    groupFaces(model, model.uncutMesh, path, group).length === 0 && copiesOf(model.spec) > 1 &&
    patches.some((other) => other.port === port && other.faces.length > 0);
  const sheets = patches.filter(({ port, group }) =>
    "wave" in specs[port] || wireRadius(bare.mesh, group) === undefined
  ).filter((patch) => patch.faces.length > 0 || !isCutAway(patch));
  for (const patch of sheets) refuseMetalVolume(model, patch, "wave" in specs[patch.port]);
  const empty = sheets.find(({ faces }) => faces.length === 0);
  if (empty) throw refuse(empty.path, "the group has no triangles. Add a surface to it.");
  const joined = patches.find(({ faces }) => faces.some((f) => kindOfFace(bare, f) === "periodic"));
  if (joined) throw refuse(joined.path, "the port lies on periodic faces. Move it into the cell.");
  const domain = withPortFaces(bare, owners);
  const facesOf = (port: number) =>
    patches.filter((patch) => patch.port === port).map(({ faces }) => faces);
  const flat = (port: number) => facesOf(port).flatMap((some) => [...some]);
  const waves = specs.flatMap((spec, port) =>
    "wave" in spec ? { spec, number: port + 1, path: ["ports", port] } : []
  );
  const reads: ReadPort[] = [];
  for (const [port, spec] of specs.entries()) {
    const context = { model, path: ["ports", port], faces: facesOf(port), domain, band };
    if ("lumped" in spec) reads[port] = await readLumpedPort(spec, context);
    const sharing = waves.filter(({ number }) => firsts[number - 1] === port);
    if (sharing.length === 0) continue;
    const others = waves.filter((one) => !sharing.includes(one)).flatMap(({ number }) =>
      flat(number - 1)
    );
    // Loaded here, so that a case without a wave port starts sooner.
    const { readWavePorts } = await import("./wave.ts");
    readWavePorts(sharing, { ...context, others }).forEach((read, k) => {
      reads[sharing[k].number - 1] = read;
    });
  }
  const ports = specs.map((spec, port) => ({ ...reads[port], spec, faces: flat(port) }));
  model.domain = withConductions(domain, ports.flatMap(({ port }) => port.conductions));
  return ports;
}

/** The places in which a case loses power, by the names that the case gives them. */
import { facesOfKind } from "../../../../fem/face_kinds.ts";
import { isotropic } from "../../../../fem/tensor.ts";
import { layerMarks, type Loss } from "../../../../physics/power_balance.ts";
import type { Wire } from "../../../../physics/wires/wire.ts";
import { isLossy, resistor } from "../../../../signal/circuit.ts";
import { stateOf } from "../../core/feature.ts";
import type { Model } from "../../core/model.ts";
import { farField } from "../far_field/far_field.ts";
import { portTurn } from "../ports/network.ts";
import { ports } from "../ports/ports.ts";

export const RADIATION = "radiation";
export const REFLECTION = "reflection";
export const REMAINDER = "remainder";

export interface Sink {
  name: string;
  losses: Loss[];
}

const dissipates = ({ admittance }: Loss) => isLossy(admittance);

/** The parts of some sheets that lie on these faces. */
function partsOn(losses: Loss[], faces: Iterable<number>): Loss[] {
  const wanted = new Set(faces);
  return losses.flatMap((loss) => {
    const own = "faces" in loss.place ? loss.place.faces.filter((face) => wanted.has(face)) : [];
    return own.length > 0 ? { ...loss, place: { faces: Uint32Array.from(own) } } : [];
  });
}

/** What a wire's own condition conducts. */
function lossesIn(losses: Loss[], wire?: Wire): Loss[] {
  const edge = wire?.pieces[0]?.edge;
  return losses.filter(({ place }) => "edges" in place && place.edges.includes(edge ?? -1));
}

/** A key that could be taken for another sink is written with its section, as "materials.*". */
function toldApart(keyed: (Sink & { section: string })[]): Sink[] {
  const isAmbiguous = (name: string) =>
    [RADIATION, REFLECTION, REMAINDER].includes(name) ||
    /^(port \d+$|materials\.|boundaries\.)/.test(name) ||
    keyed.filter((other) => other.name === name).length > 1;
  return keyed.map(({ section, name, losses }) => ({
    name: isAmbiguous(name) ? `${section}.${name}` : name,
    losses,
  }));
}

/** Whatever lies in the matched layer is part of the radiation. */
export function sinksOf(model: Model): Sink[] {
  const { domain, materialNames, facesOfKey, wiresOfKey } = model;
  const { materials, materialOf, conductions = [], topology: { faceCells } } = domain;
  const isInLayer = layerMarks(domain);
  const lossy = conductions.filter(dissipates);

  const filled = new Set(materialOf.filter((_, cell) => !isInLayer[cell]));
  const ofMaterials = materialNames.map((name, material) => {
    if (!filled.has(material)) return { section: "materials", name, losses: [] };
    const place = { material, tensor: isotropic(1) };
    const ohmic = [{ place, admittance: resistor(materials[material].sigma) }].filter(dissipates);
    const poles = lossy.filter(({ place }) => "material" in place && place.material === material);
    return { section: "materials", name, losses: [...ohmic, ...poles] };
  });

  const placed = stateOf(model, ports)?.ports ?? [];
  const ofPorts = placed.map(({ port }, i) => ({
    name: portTurn(i + 1).name,
    losses: port.conductions,
  }));
  const taken = new Set(placed.flatMap(({ faces }) => faces));
  const counts = (face: number) => !taken.has(face) && !isInLayer[faceCells[2 * face]];
  const faces = facesOfKind(domain, "absorbing").filter(counts);
  const absorbing = { place: { faces }, admittance: resistor(1), isAbsorbing: true };
  // Around a device with a far field, the absorbing faces stand for open space.
  const isOpen = stateOf(model, farField) !== undefined;
  const ofBoundaries = Object.entries(facesOfKey).map(([name, own]) => ({
    section: "boundaries",
    name,
    losses: [
      ...partsOn(isOpen ? lossy : [...lossy, absorbing], own.filter(counts)),
      ...lossesIn(lossy, wiresOfKey.get(name)),
    ],
  }));
  const radiation = { name: RADIATION, losses: isOpen && faces.length > 0 ? [absorbing] : [] };

  const keyed = [...ofMaterials, ...ofBoundaries].filter(({ losses }) => losses.length > 0);
  return [...toldApart(keyed), ...ofPorts, ...isOpen || domain.layer ? [radiation] : []];
}

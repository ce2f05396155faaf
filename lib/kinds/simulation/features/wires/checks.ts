/** Refuses the wires that the model cannot take, before their cells are calibrated. */
import { kindOfFace } from "../../../../fem/face_kinds.ts";
import { layerCells } from "../../../../fem/layer.ts";
import { verticesOfCells } from "../../../../fem/simplices.ts";
import { endsOf } from "../../../../physics/wires/wire.ts";
import type { Wiring } from "../../../../physics/wires/wiring.ts";
import { stateOf } from "../../core/feature.ts";
import type { Model } from "../../core/model.ts";
import { ports } from "../ports/ports.ts";
import { type NamedWire, showVertex } from "./named_wires.ts";

/** The charges of a connected wire take memory and time as the square of its edges. */
const MOST_CONNECTED = 3000;

export function checkConditions(wires: NamedWire[], model: Model): void {
  const { spec, element, facesOfKey, refuse } = model;
  if (!["EJ1", "EJ1+"].includes(element.name)) {
    throw refuse(["element"], `wires are not calibrated for ${element.name}. Use "EJ1" or "EJ1+".`);
  }
  if ("initial" in spec && spec.initial) {
    const message = "a formula does not give the charges and currents of wires. Use a source.";
    throw refuse(["initial"], message);
  }
  const owners = new Map<number, NamedWire>();
  for (const wire of wires) {
    const { name, path, condition, pieces } = wire;
    if (condition === "pmc" || condition === "absorbing") {
      const choices = '"pec", a "conductivity", or a "resistance", "inductance" or "capacitance"';
      throw refuse(path, `a wire cannot be "${condition}". Give it ${choices}.`);
    }
    if (typeof condition === "object" && "thickness" in condition && !facesOfKey[name].length) {
      throw refuse([...path, "thickness"], "a wire is solid, and has its radius. Remove this key.");
    }
    for (const { edge, from } of pieces) {
      const other = owners.get(edge);
      owners.set(edge, wire);
      if (!other || (other.condition === "pec" && condition === "pec")) continue;
      const message = `near ${showVertex(model, from)} the wire "${name}" already has the ` +
        `${other.port ? "port" : "condition"} of "${other.name}". Give each piece of wire one ` +
        "group, and name that once.";
      throw refuse(path, message);
    }
  }
}

export function checkPlaces(wires: NamedWire[], wiring: Wiring, model: Model): void {
  const { domain, refuse, refuseCoarse, warn } = model;
  const inLayer = new Set(
    verticesOfCells(domain, domain.layer ? layerCells(domain.mesh, domain.layer) : []),
  );
  const ofWaves = new Set(
    stateOf(model, ports)?.ports.flatMap(({ spec, faces }) => "wave" in spec ? faces : []),
  );
  const obstacleAt = (face: number) => {
    if (ofWaves.has(face)) return "a wave port, whose mode knows no wires";
    const kind = kindOfFace(domain, face);
    if (kind === "periodic") return "periodic faces, which join no wires";
    return kind === "absorbing" ? "an absorbing wall, which would reflect its wave" : undefined;
  };
  for (const { name, path, pieces, port } of wires) {
    if (pieces.length === 0) {
      warn(path, `the wire "${name}" lies in a conductor's face, so it has no effect.`);
    }
    for (const vertex of pieces.flatMap(endsOf)) {
      const reaches = (what: string) =>
        `at ${showVertex(model, vertex)} the wire "${name}" reaches ${what}.`;
      if (inLayer.has(vertex)) {
        const mend = "Leave at least one cell between the two.";
        throw refuseCoarse(path, `${reaches("the cells of the matched layer")} ${mend}`);
      }
      const obstacle = wiring.facesAt(vertex).map(obstacleAt).find(Boolean);
      if (obstacle) {
        throw refuse(path, `${reaches(obstacle)} End it short of there, or draw a rod.`);
      }
      const isLoose = wiring.piecesAt.get(vertex)!.length === 1 &&
        wiring.facesAt(vertex, (kind) => kind !== "pmc").length === 0;
      if (!port || !isLoose) continue;
      const message = `the port's end at ${showVertex(model, vertex)} meets no conductor, so it ` +
        'is all but an open circuit. End it on a metal face, or on a wire that "boundaries" names.';
      warn(path, message);
    }
  }
  const long = wiring.parts.find((part) => part.length > MOST_CONNECTED);
  if (!long) return;
  const message = `the connected wires at ${showVertex(model, long[0].from)} have ${long.length} ` +
    `edges, and ${MOST_CONNECTED} are the most. Enlarge their cells, or draw a dense grid as a sheet.`;
  throw refuse(["mesh"], message);
}

/** A lumped port on a piece of wire, as a case gives it. */
import { vertexPoint } from "../../../../fem/simplices.ts";
import { dot } from "../../../../linalg/dense.ts";
import { minus, unit } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { wirePort } from "../../../../physics/ports/wire_port.ts";
import { backwards, lengthOf, simpleWalk, type Wire } from "../../../../physics/wires/wire.ts";
import { showPoint } from "../../core/wording.ts";
import type { PortContext, ReadPort } from "./port_kind.ts";

/** With a smaller cosine, a direction does not tell a wire's two ways apart. */
const LEAST_COSINE = 0.1;

export function readWirePort(
  { pieces, shorted }: Wire,
  { direction, resistance }: { direction?: Vector3 | "radial"; resistance: number },
  { model: { refuse, show }, path, domain }: PortContext,
): ReadPort {
  const at = [...path, "lumped", 0];
  if (shorted > 0) {
    throw refuse(at, "the wire lies in a conductor's face, which shorts the port. Move it off.");
  }
  const walk = simpleWalk(pieces);
  if (!walk) {
    const message = "a port is one piece of wire with two ends, and this one branches, closes or " +
      "has several parts. Draw the gap alone as a wire of its own group.";
    throw refuse(at, message);
  }
  const ends = [walk[0].from, walk.at(-1)!.to].map((vertex) => vertexPoint(domain, vertex));
  const own = unit(minus(ends[1], ends[0]));
  const cosine = direction === "radial" ? 0 : dot(unit(direction ?? own), own);
  if (Math.abs(cosine) < LEAST_COSINE) {
    const message = "it does not lead along the wire. Leave it out for the wire's own direction.";
    throw refuse([...at, "direction"], message);
  }
  const [from, to] = (cosine > 0 ? ends : ends.toReversed()).map((end) => showPoint(domain, end));
  return {
    port: wirePort(cosine > 0 ? walk : backwards(walk), resistance),
    description: `lumped, on ${show.length(lengthOf(walk))} of wire from ${from} to ${to}`,
  };
}

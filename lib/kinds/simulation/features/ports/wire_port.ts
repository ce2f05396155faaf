/** A lumped port on a piece of wire, as a case gives it. */
import { curveLines } from "../../../../case/binding.ts";
import { vertexPoint } from "../../../../fem/simplices.ts";
import { dot } from "../../../../linalg/dense.ts";
import { minus, unit } from "../../../../linalg/vector3.ts";
import type { Vector3 } from "../../../../mesh/mesh.ts";
import { mirrorTest, reflected } from "../../../../mesh/mirrors.ts";
import { wirePort } from "../../../../physics/ports/wire_port.ts";
import {
  backwards,
  endsOf,
  lengthOf,
  type Piece,
  simpleWalk,
  type Wire,
} from "../../../../physics/wires/wire.ts";
import { impedanceFactor, type Mirror, mirrorsOf, whyUnfit } from "../../core/mirrors.ts";
import { showPoint } from "../../core/wording.ts";
import type { PortContext, ReadPort } from "./port_kind.ts";

/** With a smaller cosine, a direction does not tell a wire's two ways apart. */
const LEAST_COSINE = 0.1;

type GivenGap = { group: string | number; direction?: Vector3 | "radial"; resistance: number };

/** The electric mirror that cuts the gap in half, if any. It must lie in each of the others. */
function halvingMirror(walk: Piece[], { model, path, domain }: PortContext): Mirror | undefined {
  const liesIn = mirrorTest(domain.mesh);
  const ends = [walk[0].from, walk.at(-1)!.to];
  const fits = ({ axis, kind }: Mirror) =>
    kind === "pmc"
      ? walk.flatMap(endsOf).every((vertex) => liesIn(vertex, axis))
      : ends.filter((end) => liesIn(end, axis)).length === 1;
  const halving = mirrorsOf(model.spec).filter(({ kind }) => kind === "pec");
  const why = whyUnfit(model.spec, fits, "Lay its one gap in the plane or across it") ??
    (halving.length > 1 && "is a closed loop with its images. Draw the gap alone as a wire.");
  if (why) throw model.refuse([...path, "lumped", 0], `the port ${why}`);
  return halving[0];
}

export function readWirePort(
  { pieces, shorted }: Wire,
  { group, direction, resistance }: GivenGap,
  context: PortContext,
): ReadPort {
  const { model: { spec, source, refuse, show }, path, domain } = context;
  const at = [...path, "lumped", 0];
  if (shorted > 0) {
    const lines = curveLines(source, at, domain.mesh, String(group));
    const liesIn = mirrorTest(domain.mesh);
    const fits = ({ axis, kind }: Mirror) => kind === "pmc" || !lines.every((v) => liesIn(v, axis));
    const why = whyUnfit(spec, fits, "Move it");
    if (why) throw refuse(at, `the port ${why}`);
    throw refuse(at, "the wire lies in a conductor's face, which shorts the port. Move it off.");
  }
  const walk = simpleWalk(pieces);
  if (!walk) {
    const message = "a port is one piece of wire with two ends, and this one branches, closes or " +
      "has several parts. Draw the gap alone as a wire of its own group.";
    throw refuse(at, message);
  }
  const halving = halvingMirror(walk, context);
  const ends = [walk[0].from, walk.at(-1)!.to].map((vertex) => vertexPoint(domain, vertex));
  if (halving) {
    const cut = Number(ends[1][halving.axis] < ends[0][halving.axis]);
    ends[cut] = [...reflected(ends[1 - cut], [halving.axis])];
  }
  const own = unit(minus(ends[1], ends[0]));
  const cosine = direction === "radial" ? 0 : dot(unit(direction ?? own), own);
  if (Math.abs(cosine) < LEAST_COSINE) {
    const message = "it does not lead along the wire. Leave it out for the wire's own direction.";
    throw refuse([...at, "direction"], message);
  }
  const [from, to] = (cosine > 0 ? ends : ends.toReversed()).map((end) => showPoint(domain, end));
  const isHalved = halving !== undefined;
  const length = show.length((isHalved ? 2 : 1) * lengthOf(walk));
  return {
    port: wirePort(
      cosine > 0 ? walk : backwards(walk),
      resistance / impedanceFactor(spec, isHalved),
    ),
    description: `lumped, on ${length} of wire from ${from} to ${to}`,
    isHalved,
  };
}

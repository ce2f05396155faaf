/** The wires that a case's boundaries and ports name. */
import type { KeyPath } from "../../../../case/source.ts";
import { vertexPoint } from "../../../../fem/simplices.ts";
import { isOnWire, type WirePort } from "../../../../physics/ports/wire_port.ts";
import type { Piece } from "../../../../physics/wires/wire.ts";
import { stateOf } from "../../core/feature.ts";
import type { BoundarySpec } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import { showPoint } from "../../core/wording.ts";
import { ports } from "../ports/ports.ts";
import { portGroups } from "../ports/read_ports.ts";

/** It has a condition or a port. */
export interface NamedWire {
  name: string;
  path: KeyPath;
  pieces: readonly Piece[];
  condition?: BoundarySpec;
  port?: WirePort;
}

export function wiresOf(model: Model): NamedWire[] {
  const ofBoundaries = [...model.wiresOfKey].map(([name, { pieces }]) => (
    { name, path: ["boundaries", name], pieces, condition: model.spec.boundaries[name] }
  ));
  const ofPorts = (stateOf(model, ports)?.ports ?? []).flatMap(({ port, spec }, i) => {
    const name = String(portGroups(spec)[0]);
    return isOnWire(port) ? { name, path: ["ports", i], pieces: port.pieces, port } : [];
  });
  return [...ofBoundaries, ...ofPorts];
}

export const showVertex = ({ domain }: Model, vertex: number) =>
  showPoint(domain, vertexPoint(domain, vertex));

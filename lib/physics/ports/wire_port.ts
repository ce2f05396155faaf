/** A lumped port on a piece of wire: a resistor and a generator that are spread evenly along it. */
import { heldEdges } from "../../fem/parts/whole.ts";
import { sparseVector } from "../../linalg/sparse.ts";
import { resistor } from "../../signal/circuit.ts";
import { lengthOf, type Piece } from "../wires/wire.ts";
import { lumpedWaves } from "./lumped_port.ts";
import type { Port } from "./port.ts";

export interface WirePort extends Port {
  /** From one end to the other. */
  pieces: readonly Piece[];
  /** What the cells add across it, which is taken out of S. It is set once all wires are known. */
  strayCapacitance: number;
}

export const isOnWire = (port: Port): port is WirePort => "pieces" in port;

export function wirePort(pieces: readonly Piece[], resistance: number): WirePort {
  const gap = lengthOf(pieces);
  const edges = Uint32Array.from(pieces, ({ edge }) => edge);
  const weights = Float64Array.from(pieces, ({ length }) => gap / length);
  return {
    pieces,
    strayCapacitance: 0,
    cutOff: 0,
    hasTerminals: true,
    impedance: () => resistance,
    conductions: [{
      place: { kind: "port", edges, weights },
      admittance: resistor(1 / resistance),
    }],
    couple(system) {
      const { edgeSlots, fixed } = system.space;
      // Along the edge (a, b), λa ∇λb has the integral 1/2, and λb ∇λa has −1/2.
      const halves = Float64Array.from(pieces, ({ from, to }) => Math.sign(to - from) / 2);
      const held = heldEdges(system, { edges, weights: halves });
      const entries = [...held.edges].flatMap((edge, k): [number, number][] => [
        [edgeSlots[2 * edge], held.weights[k]],
        [edgeSlots[2 * edge + 1], -held.weights[k]],
      ]);
      const voltage = sparseVector(new Map(entries.filter(([slot]) => !fixed[slot])));
      return { drive: voltage, readings: [voltage] };
    },
    waves(phasors) {
      return lumpedWaves(phasors, resistance, this.strayCapacitance);
    },
  };
}

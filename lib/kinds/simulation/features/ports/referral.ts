/** Reads what each port's waves are referred to: "shift" and "reference". */
import { rounded } from "../../../../base/display.ts";
import type { KeyPath } from "../../../../case/source.ts";
import { scale } from "../../../../linalg/complex.ts";
import { magnification } from "../../../../physics/ports/referral.ts";
import { impedanceFactor } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import {
  flattened,
  type Network,
  type PortLine,
  referralsAt,
  type ReferredPort,
} from "./network.ts";
import type { PlacedPort } from "./read_ports.ts";

/** A run makes up for so large a magnification of its error, by a lower tolerance. */
export const MADE_UP = 30;
/** Beyond this one, S would be made of errors alone. */
const HOPELESS = 1e6;

async function readShift({ spec: { shift }, port }: PlacedPort, path: KeyPath, model: Model) {
  if (!shift) return undefined;
  if (port.line) {
    return typeof shift === "number" ? shift : await model.read.signed(path, shift, "length");
  }
  throw model.refuse(
    path,
    "a lumped port has no line along which its plane could move. Use a wave port, or remove this.",
  );
}

async function readReference({ spec, port }: PlacedPort, path: KeyPath, model: Model) {
  const { reference, excite } = spec;
  if (reference === undefined) return undefined;
  if (!excite) {
    throw model.refuse(
      path,
      "another impedance at this port changes every entry of S, by way of the port's own column. " +
        `Remove its "excite"${"lumped" in spec ? ', or set its "impedance" instead' : ""}.`,
    );
  }
  if (!port.hasTerminals) {
    model.warn(
      path,
      "this mode has no voltage between conductors, so S is renormalised from its wave impedance " +
        "E/H, which no circuit sees. Without this key, S is referred to the mode itself.",
    );
  }
  if (typeof reference === "number") return reference;
  const resistance = await model.read.positive(path, reference, "resistance");
  return rounded(resistance * model.scales.impedance, 14);
}

export async function readReferrals(ports: PlacedPort[], model: Model): Promise<ReferredPort[]> {
  const all = [];
  for (const [i, port] of ports.entries()) {
    const shift = await readShift(port, ["ports", i, "shift"], model);
    const reference = await readReference(port, ["ports", i, "reference"], model);
    const words = [
      port.description,
      shift && `plane moved ${model.show.length(Math.abs(shift), 6)} ${shift > 0 ? "in" : "out"}`,
      reference && `S referred to ${reference}${model.show.unit("Ω")}`,
    ];
    all.push({ ...port, shift, reference, description: words.filter(Boolean).join("; ") });
  }
  return all;
}

/** A port as it is stored. Its impedances become the whole device's here, in the case's units. */
export function lineOf(
  { port, shift, reference, isHalved }: ReferredPort,
  frequencies: readonly number[],
  { spec, scales }: Model,
): PortLine {
  const ohms = scales.impedance * (port.hasTerminals ? impedanceFactor(spec, isHalved) : 1);
  const lines = port.line && frequencies.map((frequency) => port.line!(frequency));
  return {
    // The change of units would turn 50 into 49.99999999999999.
    impedances: frequencies.map((frequency) => rounded(ohms * port.impedance(frequency), 14)),
    ...lines &&
      { line_impedances: flattened(lines.map(({ impedance }) => scale(ohms, impedance))) },
    ...shift && { travels: flattened(lines!.map(({ wavenumber }) => scale(shift, wavenumber))) },
    ...reference && { reference },
  };
}

/** The most that the ports magnify an error of S, at any frequency. */
export function checkedMagnification(
  { lines, frequencies }: Pick<Network, "lines" | "frequencies">,
  { show, refuse, warn }: Model,
): number {
  const worst = lines.map((line, i) => {
    const factors = frequencies.map((_, k) => magnification(referralsAt([line], k)));
    const most = factors.reduce((a, b) => Math.max(a, b));
    if (most <= MADE_UP) return most;
    const mends = [
      line.travels && 'shorten "shift", or keep to a band in which the mode travels',
      line.reference && `bring "reference" nearer to the port's own impedance`,
    ];
    const amount = most <= HOPELESS ? `${rounded(most, 2)} times` : "beyond any use";
    const message = `referring S as this port asks magnifies its errors ${amount} at ` +
      `${show.frequency(frequencies[factors.indexOf(most)], 5)}. To mend that, ` +
      `${mends.filter(Boolean).join(", or ")}.`;
    if (!(most <= HOPELESS)) throw refuse(["ports", i], message);
    warn(["ports", i], message);
    return most;
  });
  return Math.max(...worst);
}

/** The Touchstone file. It holds the driven ports, with the others as part of the device. */
import { rounded } from "../../../../base/display.ts";
import { touchstoneText } from "../../../../formats/touchstone.ts";
import { sum } from "../../../../linalg/dense.ts";
import { magnification, referredError } from "../../../../physics/ports/referral.ts";
import { showError } from "../../core/wording.ts";
import { errorOfPort } from "./digits.ts";
import {
  largestOf,
  meshErrorsOfS,
  networkOf,
  type NetworkResult,
  type OfPorts,
  referralsAt,
} from "./network.ts";

type Port = NetworkResult["ports"][number];

/** The impedances of common systems, the most common first. */
const SYSTEMS = [50, 75, 100];
/** A line belongs to a system if it is within this share of its impedance. */
const NEAR = 0.1;

export const touchstoneFile = (name: string, driven: number[]) => `${name}.s${driven.length}p`;

const middleOf = ({ impedances }: Port) => impedances[Math.floor(impedances.length / 2)];

/** One resistance for some lines: the system that they all belong to, or else the usual one. */
export function systemOf(impedances: number[], si: boolean): number {
  const typical = rounded(Math.exp(sum(impedances.map(Math.log)) / impedances.length), 2);
  if (!si) return typical;
  const holdsAll = (system: number) => impedances.every((z) => Math.abs(z / system - 1) <= NEAR);
  return [...SYSTEMS, typical].find(holdsAll) ?? SYSTEMS[0];
}

/** The lines for which the case states no resistance, and the one that they get. */
function chooseSystem({ spec, si }: OfPorts, { ports, driven }: NetworkResult) {
  const isStated = (i: number) => ports[i].reference !== undefined || "lumped" in spec.ports[i];
  const stated = new Set(driven.filter(isStated).map((i) => ports[i].references[0]));
  const lines = driven.filter((i) => !isStated(i) && (ports[i].has_terminals ?? !ports[i].cut_off));
  const impedances = lines.map((i) => middleOf(ports[i]));
  return { lines, system: stated.size === 1 ? [...stated][0] : systemOf(impedances, si) };
}

/** `added` are the ports with the references that the file adds to those of the case. */
function describeErrors(result: OfPorts, { frequencies, error }: NetworkResult, added: Port[]) {
  const referrals = frequencies.map((_, k) => referralsAt(added, k));
  const ofLines = added.map((_, i) => errorOfPort(result, i) ?? 0);
  const ofMesh = meshErrorsOfS(result.runs)?.map((own, k) =>
    referredError(own, referrals[k], ofLines)
  );
  const within = (error * largestOf(referrals.map(magnification))).toExponential(1);
  const most = ofMesh ? `, and may be up to ${showError(largestOf(ofMesh))}` : "";
  return `S is within about ${within} of an endless run's. The mesh's error comes on top${most}.`;
}

export function touchstoneDocument(result: OfPorts): Record<string, string> {
  const { name, title, version, si, runs, spec } = result;
  const network = networkOf(runs);
  const { frequencies, ports, driven } = network;
  const { lines, system } = chooseSystem(result, network);
  const inFile = ports.map((port, i) => lines.includes(i) ? { ...port, reference: system } : port);
  const isConstant = ({ impedances }: Port) => impedances.every((z) => z === impedances[0]);
  const isNormalised = (port: Port) => port.reference === undefined && !isConstant(port);
  const references = driven.map((i) => inFile[i])
    .map((port) => isNormalised(port) ? 1 : port.reference ?? port.impedances[0]);
  const added = inFile.map((port, i) => ({
    ...port,
    travels: undefined,
    reference: lines.includes(i) ? system : undefined,
  }));
  const comments = [
    `${title}, from tetwave ${version}`,
    describeErrors(result, network, added),
    ...driven.map((i, place) => {
      const { shift } = spec.ports[i];
      const unit = typeof shift === "number" && si ? ` ${spec.mesh.unit}` : "";
      const parts = [
        `File port ${place + 1} is port ${i + 1} of the case`,
        ports[i].travels && `with its plane shifted by ${shift}${unit}`,
        isNormalised(inFile[i])
          ? "normalised to its mode's own impedance, which port_impedances.csv lists"
          : `referred to ${references[place]} ohms`,
        lines.includes(i) &&
        `while its line has ${rounded(middleOf(ports[i]), 4)} in the band's middle`,
      ];
      return `${parts.filter(Boolean).join(", ")}.`;
    }),
    lines.length > 0 &&
    `s_parameters.csv is referred to the lines themselves. A port's "reference" sets both.`,
    new Set(references).size > 1 &&
    `The references differ, which takes version 2.0. One "reference" for all gives version 1.1.`,
    driven.length < ports.length &&
    "The ports that are not driven are terminated. s_parameters.csv has their rows.",
    !si && "The case has no unit: Hz and ohms stand for its plain numbers.",
  ].filter((comment) => comment !== false);
  const matrices = network.matricesFor(inFile).map(({ entries }) => driven.map((i) => entries[i]));
  const text = touchstoneText({ comments, frequencies, references, matrices });
  return { [touchstoneFile(name, driven)]: text };
}

/**
 * Dispersive media, sheets and wires: the term B Y(s) u̇, where B is the lumped mass of the place
 * and Y its admittance. Each branch of Y follows the trapezoidal rule from half step to half step,
 * which keeps it passive at any step. With h = τ/2 and Z = L/h + R + h E, its current is
 *
 *     i = (v + p − c) / Z,   and then   p ← 2 (L/h) i − p,   c ← c + 2 h E i,
 *
 * where p is what the inductor remembers and c what the capacitor does. The equation takes the mean
 * of i over two half steps. Its part v / Z joins S, and the rest is the filter's force.
 */
import { InputError } from "../../base/errors.ts";
import { sheetBlocks, volumeBlocks, wireBlocks } from "../../fem/blocks.ts";
import type { Conduction } from "../../fem/domain.ts";
import type { System } from "../../fem/system.ts";
import { isotropic } from "../../fem/tensor.ts";
import type { Branch } from "../../signal/circuit.ts";
import {
  type Assign,
  assign,
  type BlockMatrix,
  type Combination,
  multiply,
  PRODUCT,
  sum,
  type Vector,
} from "../routine.ts";
import { addLocal, type LocalBlocks, localize, type Support } from "../support.ts";
import type { Filter, Term } from "./term.ts";

interface SteppedBranch {
  /** Z */
  impedance: number;
  /** The shares of Z that L/h, R and h E have. */
  inductive: number;
  resistive: number;
  capacitive: number;
  /** p and c, where the branch has an inductor and a capacitor. */
  inductor?: Vector;
  capacitor?: Vector;
}

function stepBranch(branch: Branch, step: number, support: Support): SteppedBranch {
  const { inductance, resistance, elastance } = branch;
  const half = step / 2;
  const impedance = inductance / half + resistance + half * elastance;
  return {
    impedance,
    inductive: inductance / half / impedance,
    resistive: resistance / impedance,
    capacitive: half * elastance / impedance,
    inductor: inductance > 0 ? { name: "inductor", support } : undefined,
    capacitor: elastance > 0 ? { name: "capacitor", support } : undefined,
  };
}

/** factor · vector, or nothing for a state that a branch does not have. */
function times(factor: number, vector?: Vector): Combination {
  return vector ? [[factor, vector]] : [];
}

/** factor · (p − c) */
function remembered({ inductor, capacitor }: SteppedBranch, factor: number): Combination {
  return [...times(factor, inductor), ...times(-factor, capacitor)];
}

function branchFilter({ support, entries }: LocalBlocks, branches: SteppedBranch[], step: number) {
  const conductance = branches.reduce((total, { impedance }) => total + 1 / impedance, 0);
  // With the conductance in the matrix, every coefficient below is a share, and safe in f32.
  const weights: BlockMatrix = { name: "weights", values: () => entries, scale: conductance };
  const shareOf = ({ impedance }: SteppedBranch) => 1 / impedance / conductance;
  const temporary = (name: string): Vector => ({ name, support, temporary: true });
  const rate = temporary("rate");
  const drop = temporary("drop");
  const force = temporary("force");

  const advanceBranch = (branch: SteppedBranch): Assign => {
    const { inductor, capacitor, resistive, capacitive } = branch;
    const halfOfMean = remembered(branch, shareOf(branch) / 2);
    const values: Assign["values"][number][] = [
      [force, [[1, force], ...halfOfMean]],
      [drop, [[1, rate], ...remembered(branch, 1)]],
    ];
    if (inductor) {
      // As an increment, so that a slow decay is not lost to rounding.
      const increment: Combination = [
        [2, rate],
        ...times(-2, capacitor),
        [-2 * (resistive + capacitive), drop],
      ];
      values.push([inductor, [...increment, [1, inductor]]]);
    }
    if (capacitor) values.push([capacitor, [[1, capacitor], [2 * capacitive, drop]]]);
    return assign(...values, [force, [[1, force], ...halfOfMean]]);
  };

  /** ½ L i² and ½ E q², as combinations whose squares are wanted, each with its factor. */
  const storesOf = (branch: SteppedBranch): [number, Combination][] => {
    const { inductor, capacitor, inductive, capacitive } = branch;
    const factor = step / 4 * shareOf(branch);
    const current: Combination = [[1, rate], ...remembered(branch, 1)];
    const charge: Combination = [
      [capacitive, rate],
      ...remembered(branch, capacitive),
      ...times(1, capacitor),
    ];
    const stores: [number, Combination][] = [];
    if (inductor) stores.push([factor * inductive, current]);
    if (capacitor) stores.push([factor / capacitive, charge]);
    return stores;
  };

  return {
    states: branches.flatMap(({ inductor, capacitor }) => [inductor ?? [], capacitor ?? []].flat()),
    advance: (from, residual) => ({
      kind: "within",
      support,
      gather: { from, to: rate },
      updates: [
        assign([force, []]),
        ...branches.map(advanceBranch),
        multiply(weights, [[1, force]], [force, [[1, PRODUCT]]]),
      ],
      scatter: { from: force, to: residual },
    }),
    energy: (from, column, length) => ({
      kind: "within",
      support,
      gather: { from, to: rate },
      updates: branches.flatMap(storesOf).flatMap(([factor, stored]) => [
        assign([drop, stored]),
        multiply(weights, [[1, drop]], [force, [[1, PRODUCT]]]),
        sum(column, factor / length, drop, force),
      ]),
    }),
  } satisfies Filter;
}

function blocksOf(system: System, place: Conduction["place"]): Float64Array {
  if ("faces" in place) return sheetBlocks(system, place.faces, () => 1);
  if ("edges" in place) return wireBlocks(system, place);
  if (!system.element.lumped) {
    throw new InputError('N1 cannot step a material that depends on frequency. Use "EJ1".');
  }
  return volumeBlocks(system, (_, index) => index === place.material ? place.tensor : isotropic(0));
}

export function conductionTerms(system: System, step: number): Term[] {
  const { space, domain: { conductions = [] } } = system;
  return conductions.map(({ place, admittance }) => {
    const blocks = localize(space, blocksOf(system, place));
    const branches = admittance.branches.map((branch) => stepBranch(branch, step, blocks.support));
    const conductance = branches
      .reduce((total, { impedance }) => total + 1 / impedance, admittance.conductance);
    const part = (weight: number): Term["mass"] =>
      weight > 0 ? (matrix, scale) => addLocal(space, matrix, scale * weight, blocks) : undefined;
    const remembers = branches.some(({ inductor, capacitor }) => inductor || capacitor);
    return {
      mass: part(admittance.capacitance),
      damping: part(conductance),
      filter: remembers ? branchFilter(blocks, branches, step) : undefined,
    };
  });
}

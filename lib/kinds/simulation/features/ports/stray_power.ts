/** Measures what each port's sheet absorbs beyond its own wave, where nothing else can take power. */
import { rounded } from "../../../../base/display.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { facesOfKind, kindOfFace } from "../../../../fem/face_kinds.ts";
import { complex, divide } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import { accumulatorMonitor } from "../../../../physics/phasors/field_sums.ts";
import { portPowers } from "../../../../physics/ports/scattering.ts";
import { PowerBalance } from "../../../../physics/power_balance.ts";
import { isLossy } from "../../../../signal/circuit.ts";
import { thinned } from "../../../../signal/spacing.ts";
import type { Run } from "../../core/feature.ts";
import type { SetUp } from "../../core/model.ts";
import { stretchUpTo, transformBytes, transformOf, watching } from "../../core/sampling.ts";
import type { Enclosure, Network, SteadyWaves, StrayPower } from "./network.ts";
import { holderOf } from "./read_ports.ts";

const MOST_FREQUENCIES = 16;

export function enclosureOf(domain: Domain): Enclosure {
  if (domain.layer || facesOfKind(domain, "absorbing").length > 0) return "open";
  const filled = new Set(domain.materialOf);
  const dissipates = domain.conductions?.some(({ place, admittance }) =>
    isLossy(admittance) &&
    ("faces" in place
      ? place.faces.some((face) => kindOfFace(domain, face) !== "port")
      : "edges" in place
      ? place.kind !== "port"
      : filled.has(place.material))
  );
  const conducts = [...filled].some((material) => domain.materials[material].sigma > 0);
  return dissipates || conducts ? "lossy" : "lossless";
}

/** The transform of the field on the ports, at some frequencies that all of them carry. */
function planOf({ ports, driven, frequencies: all }: Network, setUp: SetUp) {
  const { model, system, turn } = setUp;
  // One or two runs of lumped ports warn of any such loss by themselves.
  if (driven.length <= 2 && ports.every(({ spec }) => "lumped" in spec)) return undefined;
  const carried = all.filter((f) => ports.every(({ port }) => f > port.cutOff));
  if (carried.length === 0 || enclosureOf(model.domain) !== "lossless") return undefined;
  const frequencies = thinned(carried, MOST_FREQUENCIES);
  const balance = new PowerBalance(system, ports.flatMap(({ port }) => port.conductions));
  const { drive } = ports[turn!.number - 1].port.couple(system);
  const isRead = balance.slotsRead([drive]);
  const watched = watching(system.space, (slot) => isRead[slot] === 1);
  return { frequencies, balance, drive, watched, stretch: stretchUpTo(setUp, carried.at(-1)!) };
}

/** What it adds to a checkpoint. */
export function strayPowerBytes(network: Network, setUp: SetUp): number {
  const plan = planOf(network, setUp);
  return plan ? transformBytes(plan.watched, plan.frequencies, plan.stretch) : 0;
}

/** Undefined for a device that may lose power, and after a checkpoint that lacks the sums. */
export function watchStrayPower(network: Network, run: Run, steady: SteadyWaves) {
  const plan = planOf(network, run);
  const sums = plan && transformOf(run, plan.watched, plan.frequencies, plan.stretch);
  if (!sums || !run.store.sums("stray_power", sums)) return undefined;
  const { ports } = network;
  const driven = run.turn!.number - 1;

  const sharesAt = (frequency: number, k: number) => {
    const waves = steady.wavesAt(frequency);
    // The load is iωJ, with the current that sends in a unit wave, whose power is 1/2.
    const amplitude = divide(complex(0, 2 * Math.PI * frequency), waves[driven].incoming);
    const { given, taken } = plan.balance.powers(
      sums.phasor(k, steady.perIncomingWave(frequency)),
      [{ vector: plan.drive, amplitude }],
      { frequency, step: run.schedule.step },
    );
    const { incident } = portPowers(waves[driven]);
    const accepted = waves.map((own) => portPowers(own).accepted / incident);
    const stray = ports.map(() => 0);
    for (const [i, { port }] of ports.entries()) {
      const heat = sum(taken.splice(0, port.conductions.length));
      stray[holderOf(ports, i)] += 2 * (heat - (i === driven ? given : 0)) + accepted[i];
    }
    return { lost: rounded(sum(accepted)), by_port: stray.map((share) => rounded(share)) };
  };
  return {
    monitor: accumulatorMonitor(sums),
    finish: () => sums.finish(),
    measure: (): StrayPower[] => plan.frequencies.map(sharesAt),
  };
}

/** The power budget: where the power goes, at the frequencies of "phasors" and "far_field". */
import { z } from "zod";
import { quoteAll } from "../../../../base/suggest.ts";
import { verticesOfCell } from "../../../../fem/simplices.ts";
import { magnitude } from "../../../../linalg/complex.ts";
import { sum } from "../../../../linalg/dense.ts";
import type { RunningTransform } from "../../../../physics/phasors/running_transform.ts";
import { PowerBalance } from "../../../../physics/power_balance.ts";
import { verticesOfSource } from "../../../../physics/sources/source.ts";
import {
  type Feature,
  type Measure,
  type Needs,
  type Run,
  stateOf,
  type Watch,
  watchOf,
} from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import { mirrorAxes } from "../../core/mirrors.ts";
import type { Model, SetUp } from "../../core/model.ts";
import { measured } from "../../core/results.ts";
import { transformOf, watching, watchingCells } from "../../core/sampling.ts";
import { percent } from "../../core/wording.ts";
import { farField } from "../far_field/far_field.ts";
import { phasors } from "../phasors/phasors.ts";
import { type Choice, choiceKeys, readChoice } from "../phasors/results.ts";
import { powerUnit, steadySource } from "../phasors/steady.ts";
import { ofTurn, ROW_BYTES, transformNeeds, watchSums } from "../phasors/transforms.ts";
import { wavesOf } from "../plane_waves/plane_waves.ts";
import { portTurn } from "../ports/network.ts";
import { ports } from "../ports/ports.ts";
import { holderOf } from "../ports/read_ports.ts";
import { sourcesOf } from "../sources/sources.ts";
import { type Budget, lossReport, type LossValues, sharesOf } from "./report.ts";
import { RADIATION, REFLECTION, REMAINDER, type Sink, sinksOf } from "./sinks.ts";
import { type Supply, supplyOf } from "./supply.ts";

const TOLERATED_REMAINDER = 0.02;
/** A wave whose sinks take less than this share of what its loads exchange has met nothing. */
const UNDISTURBED = 1e-6;

interface BudgetPlan {
  /** Ascending. */
  frequencies: number[];
  sinks: Sink[];
  /** Of the budget's rows, in their order. */
  names: string[];
  copies: number;
  /** Why the sums have no room, if so. One forecast settles it for all runs. */
  lack?: string;
}

/** Undefined for a case that has no steady field, or loses no power. */
function read(_: CoreCase, model: Model): BudgetPlan | undefined {
  const near = stateOf(model, phasors);
  const far = stateOf(model, farField);
  const network = stateOf(model, ports);
  const asked = [...near && !near.ringing ? near.frequencies : [], ...far?.frequencies ?? []];
  const frequencies = [...new Set(asked)].sort((a, b) => a - b);
  const sinks = frequencies.length > 0 ? sinksOf(model) : [];
  if (sinks.length === 0) return undefined;
  model.resultFiles.push("losses.csv");
  const names = [...sinks.map(({ name }) => name), ...network ? [REFLECTION] : [], REMAINDER];
  // As in radiation.csv. A ground plane is real, and has no image. The unit of power has the
  // images in the case's own mirrors.
  const own = mirrorAxes(model.spec);
  const walls = far?.surroundings.mirrors.filter((one) =>
    one !== far.ground && !own.includes(one.axis)
  );
  const copies = 2 ** (walls?.length ?? 0);
  return { frequencies, sinks, names, copies };
}

const balanceOf = ({ sinks }: BudgetPlan, { system }: SetUp) =>
  new PowerBalance(system, sinks.flatMap(({ losses }) => losses));

/** They hold every load of the sources, which a forecast does not assemble. */
function cellsAtSources(model: Model): Iterable<number> {
  const { domain } = model;
  const isTouched = new Uint8Array(domain.mesh.points.length / 3);
  for (const source of sourcesOf(model)) {
    for (const vertex of verticesOfSource(domain, source)) isTouched[vertex] = 1;
  }
  return domain.materialOf.keys()
    .filter((cell) => verticesOfCell(domain, cell).some((vertex) => isTouched[vertex]));
}

function forecast(plan: BudgetPlan | undefined, setUp: SetUp): Needs {
  if (!plan) return {};
  if (plan.lack) return { lines: [`no power budget: ${plan.lack}`] };
  const { model, system: { space } } = setUp;
  const isRead = balanceOf(plan, setUp).slotsRead([]);
  for (const slot of watchingCells(space, cellsAtSources(model)).slots) isRead[slot] = 1;
  const watched = watching(space, (slot) => isRead[slot] === 1);
  const key = stateOf(model, farField) ? "far_field" : "phasors";
  return {
    ...transformNeeds(setUp, key, [watched], plan.frequencies),
    disk: { patterns: plan.frequencies.length * plan.names.length * ROW_BYTES },
    optional(lack) {
      plan.lack = `${lack} List fewer frequencies to get it.`;
      return forecast(plan, setUp);
    },
  };
}

/** What the source supplies at frequency number k, and the powers of the rows that share it. */
function accountAt(plan: BudgetPlan, run: Run, sums: RunningTransform, supply: Supply) {
  const { model, schedule: { step }, turn } = run;
  const balance = balanceOf(plan, run);
  const steady = steadySource(run);
  const watts = powerUnit(model);
  const written = (power: number) => plan.copies * watts * power;
  const holder = turn && portTurn(holderOf(stateOf(model, ports)!.ports, turn.number - 1) + 1);
  return (k: number) => {
    const frequency = plan.frequencies[k];
    const { factor, accepted = 0, amplitude } = steady(frequency);
    const { given, gross, taken, intoLayer } = balance
      .powers(sums.phasor(k, factor), supply.at(frequency), { frequency, step });
    const powers = plan.sinks.map(({ name, losses }) => {
      const own = sum(taken.splice(0, losses.length));
      if (name === RADIATION) return own + intoLayer;
      // What the generator gives beyond the accepted wave has never left its port.
      return name === holder?.name ? own - (given - accepted) : own;
    });
    const supplied = turn ? 1 / watts : given;
    if (turn) powers.push(supplied - accepted);
    const remainder = supplied - sum(powers);
    const isUndisturbed = amplitude !== undefined && Math.abs(sum(powers)) < UNDISTURBED * gross;
    return {
      frequency,
      supplied: written(supplied),
      powers: [...powers, remainder].map(written),
      imbalance: isUndisturbed ? 0 : Math.abs(remainder / supplied) || 0,
    };
  };
}
type Account = ReturnType<ReturnType<typeof accountAt>>;

function budgetOf(
  { names, copies }: BudgetPlan,
  { model, turn }: Run,
  accounts: Account[],
): Budget {
  return {
    frequencies: accounts.map(({ frequency }) => model.write.frequency(frequency)),
    copies,
    source: turn ? "port" : wavesOf(model).length > 0 ? "plane_wave" : "currents",
    supplied: accounts.map(({ supplied }) => supplied),
    sinks: names.map((name, i) => ({ name, power: accounts.map(({ powers }) => powers[i]) })),
  };
}

function* largeRemainder(run: Run, accounts: Account[]): Generator<string> {
  const [worst] = accounts.toSorted((a, b) => b.imbalance - a.imbalance);
  if (!worst || worst.imbalance <= TOLERATED_REMAINDER) return;
  const mend = run.model.spec.time?.end === undefined
    ? "Lower time.tolerance"
    : "Make time.end later";
  const isSingle = run.engine.backend.description.precision === "f32";
  yield `at ${run.model.show.frequency(worst.frequency, 5)} the power budget${
    ofTurn(run)
  } leaves ` +
    `a remainder of ${percent(worst.imbalance)}, so its shares are no better than that. ` +
    `${mend}${isSingle ? ", or use f64" : ""}.`;
}

/** A wave port absorbs its mode only roughly. S has that echo taken out, and one run's field has not. */
function* largeEcho(run: Run, accounts: Account[]): Generator<string> {
  const drive = watchOf(run, ports);
  if (!drive) return;
  const own = run.turn!.number - 1;
  const [worst] = accounts.map(({ frequency }) => {
    const sizes = drive.wavesAt(frequency).map(({ incoming }) => magnitude(incoming));
    const echo = Math.hypot(...sizes.toSpliced(own, 1)) / sizes[own];
    return { frequency, error: (1 + echo) ** 2 - 1 };
  }).sort((a, b) => b.error - a.error);
  if (!worst || worst.error <= TOLERATED_REMAINDER) return;
  yield `at ${run.model.show.frequency(worst.frequency, 5)} the power budget${ofTurn(run)} holds ` +
    `an echo from the other ports, so its shares may be ${percent(worst.error)} of the incident ` +
    'power from those with matched ports. Narrow "frequencies" round that one.';
}

interface Accounts extends Watch<LossValues> {
  /** Of a sink, at the plan's frequency number k. */
  share?(name: string, k: number): number | undefined;
}

const leftOut = (why: string): Accounts => ({
  conclude: () => [`the power budget is left out, since ${why}`],
});

function start(plan: BudgetPlan | undefined, run: Run): Accounts | undefined {
  if (!plan) return undefined;
  if (plan.lack) return leftOut(plan.lack);
  const { model, system: { space }, turn } = run;
  const supply = supplyOf(run);
  const isRead = balanceOf(plan, run).slotsRead(supply.vectors);
  const sums = transformOf(run, watching(space, (slot) => isRead[slot] === 1), plan.frequencies);
  if (!run.store.sums("losses", sums)) {
    return leftOut("the checkpoint lacks its sums. Run without --resume to get it.");
  }
  const cutOff = stateOf(model, ports)?.ports[turn!.number - 1].port.cutOff ?? 0;
  const indices = [...plan.frequencies.keys()].filter((k) => plan.frequencies[k] > cutOff);
  let budget: Budget;
  return {
    ...watchSums([sums]),
    // A run with ports stops where it would without a budget.
    isSettled: undefined,
    conclude(values) {
      const accounts = indices.map(accountAt(plan, run, sums, supply));
      budget = budgetOf(plan, run, accounts);
      if (indices.length > 0) values.losses = budget;
      const warnings = [...largeRemainder(run, accounts), ...largeEcho(run, accounts)];
      if (indices.length === plan.frequencies.length) return warnings;
      const below = `the power budget${ofTurn(run)} is left out below its cut-off at ` +
        `${model.show.frequency(cutOff, 5)}, where no wave brings power.`;
      return [...warnings, below];
    },
    share: (name, k) =>
      sharesOf(budget, budget.sinks[plan.names.indexOf(name)].power)[indices.indexOf(k)],
  };
}

type OfShare = Choice & { sink: string | number };

const lossShare: Measure<OfShare, BudgetPlan | undefined, Accounts> = {
  needs: {
    sink: z.union([z.string(), z.int()]).describe("A sink, as `losses.csv` names it."),
  },
  allows: choiceKeys,
  subject: ({ sink }) => `the share of the power that goes to ${sink}`,
  read(given, path, plan, model) {
    if (!plan) {
      const message = `"${given.of}" needs a power budget. Give the case "far_field", or ` +
        '"phasors" without "ringing", and something that takes power.';
      throw model.refuse([...path, "of"], message);
    }
    const { frequencies, names } = plan;
    const sink = String(given.sink);
    if (!names.includes(sink)) {
      const message = `"${sink}" is no sink of this case. Those are ${quoteAll(names)}.`;
      throw model.refuse([...path, "sink"], message);
    }
    const find = ({ share }: Accounts, indices: number[]) =>
      indices.map((k) => measured(model.show.frequency(frequencies[k], 5), share?.(sink, k)));
    return readChoice(given, path, model, { frequencies, rows: 1 }, find);
  },
};

export const losses = {
  measures: { loss_share: lossShare },
  read,
  forecast,
  start,
  report: lossReport,
} satisfies Feature<CoreCase, BudgetPlan | undefined, LossValues>;

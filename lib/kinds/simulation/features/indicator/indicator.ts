/** The mesh's error: every run measures an indicator of it, and says what that means for its results. */
import { fromLeader } from "../../../../base/team.ts";
import { teamOf } from "../../../../fem/parts/whole.ts";
import { IndicatorSums } from "../../../../physics/mesh_error/sums.ts";
import { type Feature, type Report, type Run, stateOf, type Watch } from "../../core/feature.ts";
import type { CoreCase } from "../../core/keys.ts";
import type { SetUp } from "../../core/model.ts";
import { displayOf } from "../../core/results.ts";
import { showError } from "../../core/wording.ts";
import { DOUBLE } from "../../store/packed_state.ts";
import type { MediumSamples } from "../media/samples.ts";
import type { PortsValues } from "../ports/network.ts";
import { resonances, type ResonanceValues } from "../resonances/resonances.ts";
import { sourcesOf } from "../sources/sources.ts";
import {
  type CellErrors,
  ERROR_FILE,
  errorFileBytes,
  errorSeries,
  writeCellErrors,
} from "./cell_errors.ts";
import { judgeResults, type Slope, slopesOfS } from "./judge.ts";
import { middleFrequency, momentsOf } from "./moments.ts";

/** What moves in a static field is its error. Resonances beside one count down to its rounding. */
const STATIC_SHARE = { usual: 1e-4, f32: 1e-7, f64: 1e-12 };
/** At a resonance's peak, |dS/dω| is about so many times the time in which its energy decays. */
const SLOPE_A_DECAY = 3;

function forecast(_: unknown, { model: { domain: { mesh, materialOf } } }: SetUp) {
  const bytes = errorFileBytes(mesh);
  const stored = DOUBLE * (2 * materialOf.length + 2);
  return { files: [ERROR_FILE], disk: { indicator: bytes }, stored, largestFile: bytes };
}

/** `cells` are there once it has concluded. */
type Indicating = Watch<ResonanceValues> & { cells?: CellErrors };

function start(_: unknown, run: Run): Indicating | undefined {
  const { model, system, schedule: { step }, activity, folder } = run;
  if (model.drives.length === 0) return undefined;
  const { precision } = run.engine.backend.description;
  const sums = new IndicatorSums(system, {
    sources: sourcesOf(model),
    step,
    omega: 2 * Math.PI * middleFrequency(model),
    staticShare: STATIC_SHARE[stateOf(model, resonances) ? precision : "usual"],
  });
  // A run that an earlier release began goes on without.
  if (!run.store.sums("indicator", sums)) return undefined;
  const { isInLayer } = sums;
  const layerShare = isInLayer.reduce((sum, mark) => sum + mark, 0) / isInLayer.length;
  const { weights, weightOfRest } = momentsOf(run, layerShare);
  const steps = [...weights.keys()];
  let slopes: Slope[] | undefined;

  return {
    monitors: () => [{
      nextVisit: (n) => steps.find((due) => due >= n) ?? Infinity,
      async visit({ n, state }) {
        sums.add(await state(), weights.get(n)!, activity.quietFrom >= n ? n : undefined);
      },
    }],
    // A run with ports stops before a narrow resonance has rung down. S tells how long that takes.
    async finish({ n, state }) {
      slopes = slopesOfS(run);
      const steepest = slopes?.reduce((a, b) => a.slope > b.slope ? a : b);
      if (!steepest?.slope) return;
      const omega = 2 * Math.PI * steepest.frequency;
      const weight = weightOfRest(n * step, steepest.slope / omega / SLOPE_A_DECAY) / 2;
      const { u, v } = await state();
      sums.add({ u, v }, weight);
      // A quarter of a period later.
      sums.add({ u: v.map((rate) => rate / omega), v: u.map((value) => -omega * value) }, weight);
    },
    async conclude(values) {
      const found = sums.result();
      if (!found) return [];
      judgeResults(run, found, slopes ?? slopesOfS(run), values);
      const { points, tetrahedra } = model.domain.mesh;
      const cells = { points, tetrahedra, squares: found.squares };
      this.cells = cells;
      if (folder) await fromLeader(teamOf(system), () => writeCellErrors(folder, cells));
      return [];
    },
    series() {
      return this.cells && errorSeries(this.cells);
    },
  };
}

const NOTES = {
  digits: "Numbers end near the first digit of their estimated error, and a level of S that may " +
    "be off by a decibel has its range in brackets.",
  range: "The mesh's share is an upper range from this one run, and often several times the " +
    "truth. It leaves out the errors of the model, such as the fits of metals and materials, a " +
    "near wall, a thin layer or a port's own inductance.",
  unmeasured: "This result has no measure of the mesh's error. Its digits allow for the mesh's " +
    "dispersion at most, and sharp corners can add far more.",
};

type Reported = Partial<PortsValues> & { media?: MediumSamples[] };

const report: Report<CoreCase, Reported> = {
  display({ title, runs }) {
    const rows = runs.flatMap(({ mesh_error: found, port }) =>
      found
        ? {
          port: port && String(port.driven),
          indicator: found.indicator.toExponential(1),
          "in the layer": found.layer > 0 ? found.layer.toExponential(1) : undefined,
          // The table of S has it for each frequency.
          "may shift frequencies by": port ? undefined : showError(found.shift),
          "largest near": found.largest_near,
        }
        : []
    );
    const leftOut = runs[0].media ? ", without that of fits to metals and materials" : "";
    return rows.length > 0 ? [displayOf(`${title}: the mesh's error${leftOut}`, rows)] : [];
  },
  present({ runs }) {
    if (!runs.every(({ mesh_error }) => mesh_error)) return { paragraphs: [NOTES.unmeasured] };
    const hasBars = runs[0].mesh_error?.passes;
    return { paragraphs: [hasBars ? NOTES.digits : `${NOTES.digits} ${NOTES.range}`] };
  },
};

export const indicator = {
  forecast,
  start,
  report,
} satisfies Feature<CoreCase, unknown, ResonanceValues & Reported>;

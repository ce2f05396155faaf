/** A field that the run starts from, and whether it fits the mesh, the walls and the media. */
import { curl, type VectorExpression } from "../../../../case/expression.ts";
import { fieldCode } from "../../../../case/field_code.ts";
import { vectorExpressionSchema } from "../../../../case/shared_schema.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { conductorFaces, kindOfFace } from "../../../../fem/face_kinds.ts";
import { compileField } from "../../../../fem/field.ts";
import type { System } from "../../../../fem/system.ts";
import { plus } from "../../../../linalg/combinations.ts";
import { dot } from "../../../../linalg/dense.ts";
import {
  jumpAcrossTwins,
  NEGLIGIBLE,
  reachInMaterial,
  reachOnFaces,
} from "../../../../physics/initial_field/reach.ts";
import { refractiveIndex } from "../../../../physics/media/refraction.ts";
import { Region } from "../../../../physics/sources/region.ts";
import type { Feature, Run, Watch } from "../../core/feature.ts";
import { formulaDemands, refusingNotFinite, type Survey } from "../../core/formulas.ts";
import type { CaseWith } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";
import { checkParity } from "../../core/parity.ts";
import { showPoint, showReach, tuple } from "../../core/wording.ts";
import { sourcesOf } from "../sources/sources.ts";
import { type Initial, readInitial, startFromInitialField } from "./start.ts";

const keys = {
  initial: vectorExpressionSchema.optional()
    .describe("A field of x, y, z and t, in V/m. Its value and rate start the run."),
};
export type InitialCase = CaseWith<typeof keys, "initial">;

const PATH = ["initial"];
const NAME = "the initial field";
/** The error of a straight line through a sine that has four cells a wavelength. */
const FIELD_TOLERANCE = 0.16;
const QUOTIENT_SITES = 2048;
const TOLERATED_ON_CONDUCTOR = 0.02;

/** ‖curl F‖ / 2π‖F‖, which is one over the wavelength for a mode, however long that is. */
function meanSpatialFrequency(formula: VectorExpression, { region, peak }: Survey): number {
  const field = compileField(fieldCode([formula, curl(formula)]))(0);
  const out = new Float64Array(6);
  const value = out.subarray(0, 3);
  const rotation = out.subarray(3);
  let values = 0;
  let curls = 0;
  for (const { point } of [peak, ...region.scatter(QUOTIENT_SITES)]) {
    field(...point, out);
    if (!out.every(Number.isFinite)) continue;
    values += dot(value, value);
    curls += dot(rotation, rotation);
  }
  return Math.sqrt(curls / values) / (2 * Math.PI) || 0;
}

/** Only t = 0 counts, so the frequencies to come follow from the wavelengths then. */
function initialFrequency(domain: Domain, formula: VectorExpression, survey: Survey): number {
  const mean = meanSpatialFrequency(formula, survey);
  const highest = Math.max(mean, survey.spatialFrequency());
  const isGradient = mean <= 1e-9 * highest;
  const material = domain.materials[domain.materialOf[survey.peak.simplex]];
  return isGradient ? 0 : highest / refractiveIndex(material);
}

async function read(spec: InitialCase, model: Model): Promise<Initial> {
  const { domain, demands, drives } = model;
  const initial = await readInitial(spec.initial, model);
  const { formulas, surveys: { field, rate } } = initial;
  for (const formula of Object.values(formulas)) {
    checkParity(model, { path: PATH, name: NAME, formula, regionIn: Region.ofCells, end: 0 });
  }
  const highest = Math.max(
    initialFrequency(domain, formulas.field, field),
    initialFrequency(domain, formulas.rate, rate),
  );
  demands.push(...formulaDemands(PATH, NAME, highest));
  const course = { course: "state at the start", duration: 0, top: Infinity } as const;
  const spots = [...field.reaches, ...rate.reaches];
  drives.push({ path: PATH, name: NAME, ...course, spots, mayOverlap: true });
  return initial;
}

/** E alone does not say how a medium is polarised, or what flows in a sheet. */
function refuseInitialInMedia(
  { surveys }: Initial,
  { domain, materialNames, refuse }: Model,
): void {
  const isNoMetal = (face: number) => kindOfFace(domain, face) !== "metal";
  for (const { place } of domain.conductions ?? []) {
    // The wires refuse any initial field.
    if ("edges" in place) continue;
    const reach = "faces" in place
      ? reachOnFaces(domain, surveys, place.faces.filter(isNoMetal))
      : reachInMaterial(domain, surveys, place.material);
    if (reach.share <= NEGLIGIBLE) continue;
    const where = "faces" in place
      ? "an impedance sheet"
      : `the dispersive material "${materialNames[place.material]}"`;
    throw refuse(
      PATH,
      `the initial field reaches ${where}, with ${showReach(domain, reach)}. The currents there ` +
        "depend on the field's past, which a formula at t = 0 does not give. Keep the field away " +
        'from there, or excite it with a source that has a "pulse".',
    );
  }
}

function advise({ surveys }: Initial, { domain, warn }: Model): void {
  const rough = surveys.field.roughest(1, FIELD_TOLERANCE) ??
    surveys.rate.roughest(1, FIELD_TOLERANCE);
  if (rough) {
    const message = "the mesh does not resolve the initial field: near " +
      `${showPoint(domain, rough.point)} it varies too fast within one cell. Refine the mesh ` +
      "there, or make the field wider.";
    warn(PATH, message);
  }
  const jump = jumpAcrossTwins(domain, surveys);
  if (jump.share > TOLERATED_ON_CONDUCTOR) {
    const message = "the initial field or its rate is not periodic: between twin faces it jumps " +
      `by ${showReach(domain, jump)}, which the mesh cannot resolve. Give it the cell's periods.`;
    warn(PATH, message);
  }
  const reach = reachOnFaces(domain, surveys, conductorFaces(domain));
  if (reach.share <= TOLERATED_ON_CONDUCTOR) return;
  const message = "the initial field or its rate breaks n × E = 0 on a conducting face: its " +
    `tangential part is ${showReach(domain, reach)}. The run starts with that part cut off, ` +
    "which the mesh cannot resolve. Make the field vanish there, or change the face's condition.";
  warn(PATH, message);
}

/** (J, v) at the time t, of the currents that are formulas of time. A pulse starts from zero. */
function currentAt({ engine: { host }, model }: Run, system: System, t: number) {
  const loads = sourcesOf(model).flatMap((source, i) =>
    source.kind === "current" && !source.pulse
      ? [refusingNotFinite(model, ["sources", i], () => host.assembleLoad(system, source.form, t))]
      : []
  );
  return loads.length > 0 ? loads.reduce((sum, load) => plus(sum, 1, load)) : undefined;
}

function start(initial: Initial, run: Run): Watch {
  const { engine, system, model, schedule, local } = run;
  const field = { ...initial, currentAt: (plain: System, t: number) => currentAt(run, plain, t) };
  return {
    async begin(stepper, operator) {
      if (!local) return await startFromInitialField(engine, system, stepper, model, field);
      // The start is found by single trial steps, which need not be stable, and has the right momentum.
      using single = await operator.stepper(schedule.step);
      const warnings = await startFromInitialField(engine, system, single, model, field);
      await stepper.writeState(await single.readState());
      return warnings;
    },
  };
}

export const initialField = {
  keys,
  key: "initial",
  ask: () => "on the mesh",
  read,
  check: refuseInitialInMedia,
  advise,
  start,
  report: {
    present: ({ spec }) => ({
      facts: { "Initial field": [`E = ${tuple(spec.initial)}, and its rate, at t = 0`] },
    }),
  },
} satisfies Feature<InitialCase, Initial>;

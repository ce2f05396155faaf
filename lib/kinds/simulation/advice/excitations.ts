/** What the sources and the initial field ask of the mesh and the step. */
import { curl, type VectorExpression } from "../../../case/expression.ts";
import { fieldCode } from "../../../case/field_code.ts";
import type { KeyPath } from "../../../case/source.ts";
import type { Domain } from "../../../fem/domain.ts";
import { compileField } from "../../../fem/field.ts";
import type { LoadForm } from "../../../fem/load_form.ts";
import { cellsAtFace } from "../../../fem/simplices.ts";
import { dot } from "../../../linalg/dense.ts";
import type { Vector3 } from "../../../mesh/mesh.ts";
import { edgeOwners } from "../../../mesh/topology.ts";
import { refractiveIndex } from "../../../physics/media/refraction.ts";
import type { Pulse } from "../../../physics/sources/pulse.ts";
import { Region, regionOf } from "../../../physics/sources/region.ts";
import type { Range } from "../reading.ts";
import type { GivenSource } from "../sources.ts";
import { Survey } from "./survey.ts";

/** A source, the initial field or the band of the ports, in the solver's units. */
export interface Excitation {
  /** The key that sets its frequency. */
  path: KeyPath;
  /** What a message calls it. */
  name: "the pulse" | "the current" | "the initial field" | "the band";
  /** Its highest frequency; 0 if it is static, or slow beside the whole run. */
  frequency: number;
  /** The lowest frequency that it is as strong at, if that is not the highest. */
  lowest?: number;
  /** All that it excites to speak of, which media are fitted over. */
  spectrum?: Range;
  /** The tetrahedra in which it is strongest. */
  cells: number[];
  /** The key of its formula, and a point where that varies too fast in space. */
  tooNarrow?: { path: KeyPath; point: Vector3 };
  /** Whether it is a current density with a divergence inside its cells. */
  leavesCharges?: boolean;
}

/** The field at t = 0, and its rate. */
export interface InitialSurveys {
  field: Survey;
  rate: Survey;
}

/** A load's rule has a degree to spare for the current once the test function has taken two. */
const SEEN_DEGREE = { fewCells: 9, manyCells: 5, surface: 7 };
const FEW_CELLS = 2000;
const CURRENT_TOLERANCE = 0.05;
/** The error of a straight line through a sine that has four cells a wavelength. */
const FIELD_TOLERANCE = 0.16;
/** A divergence counts from this share of the largest derivative on. */
const NOTABLE_DIVERGENCE = 1e-2;
const QUOTIENT_SITES = 2048;

/** A spectrum that reaches down to 0, or whose lower end is unknown, counts from this share on. */
const LOWEST_SHARE = 0.1;
/** A formula's highest frequency is an estimate, and its spectrum reaches somewhat further. */
const FORMULA_MARGIN = 1.25;

/** Between the points at half of the spectrum's height, and between those at a sixteenth. */
function pulseFrequencies({ frequency, bandwidth }: Pulse) {
  const within = (reach: number): Range => [
    Math.max(frequency - reach, LOWEST_SHARE * (frequency + reach)),
    frequency + reach,
  ];
  const [lowest, highest] = within(bandwidth / 2);
  const [bottom, top] = within(bandwidth);
  const spectrum: Range = [Math.min(lowest, bottom), top];
  return { frequency: highest, lowest, spectrum };
}

function formulaFrequencies(frequency: number): Pick<Excitation, "frequency" | "spectrum"> {
  if (frequency === 0) return { frequency };
  return { frequency, spectrum: [LOWEST_SHARE * frequency, FORMULA_MARGIN * frequency] };
}

/** The tetrahedra at a simplex of a form's region; for an edge, one of them. */
function cellsAt(domain: Domain, { surface, line }: LoadForm, simplex: number): number[] {
  if (line) return [edgeOwners(domain.topology, Uint32Array.of(simplex))[0]!.cell];
  return surface ? cellsAtFace(domain, simplex) : [simplex];
}

function keyOf({ surface, line }: LoadForm): string {
  if (line) return "line_current";
  return surface ? "surface_current" : "current";
}

function hasDivergence(formula: VectorExpression, { spots }: Survey): boolean {
  const derivatives = [..."xyz"].map((axis) => formula.map((part) => part.derivative(axis)));
  const field = compileField(fieldCode(derivatives));
  /** [3 × 3] The derivatives along x, y and z. */
  const gradient = new Float64Array(9);
  let divergence = 0;
  let steepest = 0;
  for (const { point, t } of spots) {
    field(t)(...point, gradient);
    if (!gradient.every(Number.isFinite)) continue;
    divergence = Math.max(divergence, Math.abs(gradient[0] + gradient[4] + gradient[8]));
    steepest = Math.max(steepest, Math.hypot(...gradient));
  }
  return divergence > NOTABLE_DIVERGENCE * steepest;
}

export function sourceExcitation(
  domain: Domain,
  source: GivenSource,
  index: number,
  end: number,
): Excitation {
  const { pulse } = source;
  const pulsed = pulse &&
    { path: ["sources", index, "pulse"], name: "the pulse" as const, ...pulseFrequencies(pulse) };
  if (source.kind === "plane_wave") return { ...pulsed!, cells: [] };
  if (source.kind === "dipole") {
    return {
      ...pulsed!,
      cells: source.locations.map(({ cell }) => cell),
    };
  }

  const { volume } = source.form;
  const path = ["sources", index, keyOf(source.form)];
  const region = regionOf(domain, source.form);
  if (region.members.length === 0) return { path, name: "the current", frequency: 0, cells: [] };
  const survey = new Survey(source.formula, region, pulse ? 0 : end);
  const inVolume = region.members.length <= FEW_CELLS ? "fewCells" : "manyCells";
  const rough = survey.roughest(SEEN_DEGREE[volume ? inVolume : "surface"], CURRENT_TOLERANCE);
  return {
    ...pulsed ?? { path, name: "the current", ...formulaFrequencies(survey.frequency()) },
    cells: cellsAt(domain, source.form, survey.peak.simplex),
    tooNarrow: rough && { path, point: rough.point },
    leavesCharges: volume && hasDivergence(source.formula, survey),
  };
}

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

export function surveyInitial(domain: Domain, field: VectorExpression, rate: VectorExpression) {
  const region = Region.ofCells(domain);
  const surveys = { field: new Survey(field, region, 0), rate: new Survey(rate, region, 0) };
  const rough = surveys.field.roughest(1, FIELD_TOLERANCE) ??
    surveys.rate.roughest(1, FIELD_TOLERANCE);
  const path = ["initial"];
  const excitation: Excitation = {
    path,
    name: "the initial field",
    ...formulaFrequencies(Math.max(
      initialFrequency(domain, field, surveys.field),
      initialFrequency(domain, rate, surveys.rate),
    )),
    cells: Object.values(surveys).flatMap(({ peak }) => peak.size > 0 ? [peak.simplex] : []),
    tooNarrow: rough && { path, point: rough.point },
  };
  return { surveys, excitation };
}

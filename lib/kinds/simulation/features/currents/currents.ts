/** The entries of "sources" that are currents: dipoles, and formulas in a volume, on a surface or along a curve. */
import { z } from "zod";
import { curveLines, facesOf, groupMembers } from "../../../../case/binding.ts";
import {
  parseExpression,
  parseVector,
  type VectorExpression,
} from "../../../../case/expression.ts";
import { fieldCode } from "../../../../case/field_code.ts";
import {
  expressionSchema,
  tripleSchema,
  vectorExpressionSchema,
} from "../../../../case/shared_schema.ts";
import { at, type KeyPath } from "../../../../case/source.ts";
import type { Domain } from "../../../../fem/domain.ts";
import { compileField } from "../../../../fem/field.ts";
import type { LoadForm } from "../../../../fem/load_form.ts";
import { cellsAtFace } from "../../../../fem/simplices.ts";
import { times } from "../../../../linalg/vector3.ts";
import type { Location } from "../../../../mesh/locate.ts";
import { folded } from "../../../../mesh/mirrors.ts";
import { edgeOwners, findEdge } from "../../../../mesh/topology.ts";
import type { Current, Dipole } from "../../../../physics/sources/currents.ts";
import { conductorTests } from "../../../../physics/sources/on_conductors.ts";
import { type Pulse, pulseDuration, pulseTop } from "../../../../physics/sources/pulse.ts";
import { regionOf } from "../../../../physics/sources/region.ts";
import { placePoints } from "../../core/device.ts";
import type { Feature } from "../../core/feature.ts";
import { formulaDemands, Survey } from "../../core/formulas.ts";
import { type CoreCase, direction, groupName, quantity } from "../../core/keys.ts";
import { mirrorAxes } from "../../core/mirrors.ts";
import type { Model } from "../../core/model.ts";
import { pulseSchema, readPulse } from "../../core/pulse.ts";
import type { Show } from "../../core/reader.ts";
import { OFF_THE_SHEET, showPoint, tuple } from "../../core/wording.ts";
import { checkCurrent, foldDipoles, shareInMesh } from "./mirrored.ts";

const currentKeys = (group: z.ZodType<string | number>) => ({
  group,
  pulse: pulseSchema.optional().describe("Multiplies the expressions, which then have no t."),
});

export const currentForms = [
  z.strictObject({
    dipole: tripleSchema.describe("An electric point dipole's position."),
    direction: direction.describe("Its direction, of any length."),
    amplitude: quantity.optional().describe("Its peak current moment: 1 A m, or 1, unless given."),
    pulse: pulseSchema.describe("A Gaussian pulse that leaves no charge behind."),
  }),
  z.strictObject({
    current: vectorExpressionSchema.describe("A current density of x, y, z and t, in A/m²."),
    ...currentKeys(groupName.default("*").describe('Its volume group; `"*"` is the whole mesh.')),
  }),
  z.strictObject({
    surface_current: vectorExpressionSchema
      .describe("A surface current of x, y, z and t, in A/m. Its tangential part acts."),
    ...currentKeys(groupName.describe("Its surface group.")),
  }),
  z.strictObject({
    line_current: expressionSchema.describe("A current along a curve, of x, y, z and t, in A."),
    ...currentKeys(groupName.describe("Its curve group, along mesh edges.")),
  }),
] as const;

type CurrentSpec = z.infer<typeof currentForms[number]>;
type DipoleSpec = Extract<CurrentSpec, { dipole: unknown }>;
type FormulaSpec = Exclude<CurrentSpec, DipoleSpec>;
type CurrentsCase = CoreCase & { sources: object[] };

/** By their place in "sources". */
type Currents = Map<number, Dipole | Current>;

const isCurrent = (spec: object): spec is CurrentSpec => "dipole" in spec || "group" in spec;

const FORMULA_KEYS = ["current", "surface_current", "line_current"];
const IN_CONDUCTOR = 'lies inside a "pec" volume, which shorts it. Move it out of the conductor.';
/** A load's rule has a degree to spare for the current once the test function has taken two. */
const SEEN_DEGREE = { fewCells: 9, manyCells: 5, surface: 7 };
const FEW_CELLS = 2000;
const CURRENT_TOLERANCE = 0.05;
/** A divergence counts from this share of the largest derivative on. */
const NOTABLE_DIVERGENCE = 1e-2;

/** What a drive says of its course in time. */
function courseOf(pulse?: Pulse) {
  if (!pulse) return { course: "formula", duration: 0, top: Infinity } as const;
  return { course: "pulse", duration: pulseDuration(pulse), top: pulseTop(pulse) } as const;
}

async function readDipole(model: Model, path: KeyPath, spec: DipoleSpec, locations: Location[]) {
  const { dipole: position, amplitude, direction: [x, y, z] } = spec;
  const place = [...path, "dipole"];
  if (locations.length === 0) throw model.refuse(place, `the dipole ${IN_CONDUCTOR}`);
  const pulse = await readPulse(model, path, spec.pulse);
  const peak = amplitude === undefined
    ? model.read.plain(1, "current moment")
    : await model.read.signed([...path, "amplitude"], amplitude, "current moment");
  const moment = times(peak / Math.hypot(x, y, z), [x, y, z]);
  const point = folded(position, mirrorAxes(model.spec));
  const acts = { spots: [{ point, share: 1 }], cells: locations.map(({ cell }) => cell) };
  model.drives.push({ path: place, name: "the dipole", ...courseOf(pulse), ...acts });
  return { kind: "dipole", position, locations, moment, pulse } satisfies Dipole;
}

/** `lines` is [lines × 2]. */
function directedEdges(topology: Domain["topology"], lines: Uint32Array): LoadForm["line"] {
  const edges = new Uint32Array(lines.length / 2)
    .map((_, i) => findEdge(topology, lines[2 * i], lines[2 * i + 1]));
  return {
    edges,
    signs: Int8Array.from(edges, (_, i) => lines[2 * i] < lines[2 * i + 1] ? 1 : -1),
  };
}

async function readForm(
  { source, scales, domain: { mesh, topology, cutOut } }: Model,
  path: KeyPath,
  spec: FormulaSpec,
  share = 1,
): Promise<{ form: LoadForm; formula: VectorExpression }> {
  const variables = { x: 1, y: 1, z: 1, ...spec.pulse ? {} : { t: scales.time } };
  const parse = (key: string, components: (string | number)[], scale: number) =>
    parseVector(source, [...path, key], components, { variables, factor: share / scale });
  const groupPath = [...path, "group"];
  const members = (dimension: 2 | 3) => {
    const found = groupMembers(source, groupPath, mesh, dimension, String(spec.group));
    if (found.length > 0 || !cutOut) return found;
    throw source.refuse(groupPath, `the group ${IN_CONDUCTOR}`);
  };
  if ("line_current" in spec) {
    const line = directedEdges(topology, curveLines(source, groupPath, mesh, String(spec.group)));
    const scaling = { variables, factor: share / scales.current };
    const parseCurrent = () => parseExpression(spec.line_current, scaling);
    const current = await at(source, [...path, "line_current"], parseCurrent);
    const zero = await parseExpression(0);
    const formula = [current, zero, zero];
    return { form: { field: fieldCode([formula]), line }, formula };
  }
  if ("current" in spec) {
    const cells = spec.group === "*" ? undefined : members(3);
    const formula = await parse("current", spec.current, scales.currentDensity);
    const volume: LoadForm["volume"] = { terms: [{ vector: 0, pairing: "plain" }], cells };
    return { form: { field: fieldCode([formula]), volume }, formula };
  }
  const faces = facesOf(mesh, topology, members(2));
  const formula = await parse("surface_current", spec.surface_current, scales.surfaceCurrent);
  const surface = { vector: 0, faces, admittance: false };
  return { form: { field: fieldCode([formula]), surface }, formula };
}

/** The tetrahedra at a simplex of a form's region; for an edge, one of them. */
function cellsAt(domain: Domain, { surface, line }: LoadForm, simplex: number): number[] {
  if (line) return [edgeOwners(domain.topology, Uint32Array.of(simplex))[0]!.cell];
  return surface ? cellsAtFace(domain, simplex) : [simplex];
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

/** Also looks its formula over, and warns of what the mesh and the element cannot do with it. */
async function readCurrent(model: Model, path: KeyPath, spec: FormulaSpec): Promise<Current> {
  const { domain, element, symmetry, warn } = model;
  const pulse = spec.pulse && await readPulse(model, path, spec.pulse);
  const whole = await readForm(model, path, spec);
  const share = shareInMesh(model, path, whole.form);
  const { form, formula } = share === 1 ? whole : await readForm(model, path, spec, share);
  const drive = { path, name: "the current", ...courseOf(pulse), mayOverlap: true };
  const region = regionOf(domain, form);
  if (region.members.length === 0) {
    model.drives.push({ ...drive, spots: [] });
    return { kind: "current", form, pulse };
  }
  const place = [...path, FORMULA_KEYS.find((key) => key in spec)!];
  const end = pulse ? 0 : model.time.end;
  if (symmetry) checkCurrent(model, place, { form, formula, end }, symmetry.shapesOf(spec.group));
  const survey = new Survey(formula, region, end);
  const cells = cellsAt(domain, form, survey.peak.simplex);
  const { t } = survey.peak;
  model.drives.push({ ...drive, spots: survey.reaches, cells, ...!pulse && { peaks: [t, t] } });
  if (!pulse) model.demands.push(...formulaDemands(place, drive.name, survey.frequency()));
  const inVolume = region.members.length <= FEW_CELLS ? "fewCells" : "manyCells";
  const rough = survey.roughest(SEEN_DEGREE[form.volume ? inVolume : "surface"], CURRENT_TOLERANCE);
  if (rough) {
    const message =
      `the current is too narrow for the mesh: near ${showPoint(domain, rough.point)} ` +
      "it varies between the quadrature points of one cell, so its strength comes out wrong. " +
      "Refine the mesh there, make the current wider, or give it a group of its own in the mesh, " +
      'or use a dipole. For a thin wire, put a curve into the mesh and give it a "line_current".';
    warn(place, message);
  }
  if (form.volume && element.name === "EJ1" && hasDivergence(formula, survey)) {
    const message = "the current density has a divergence, so it moves charges, and EJ1 is then " +
      'only of first order. Set "element": "EJ1+", which costs the same and is of second order.';
    warn(place, message);
  }
  return { kind: "current", form, pulse };
}

async function read({ sources }: CurrentsCase, model: Model): Promise<Currents> {
  const dipoles = sources.flatMap((spec, i) =>
    isCurrent(spec) && "dipole" in spec
      ? [{ path: ["sources", i, "dipole"], position: spec.dipole }]
      : []
  );
  const locations = placePoints(model, dipoles);
  const found: Currents = new Map();
  const drawn = new Map<number, Dipole>();
  for (const [i, spec] of sources.entries()) {
    if (!isCurrent(spec)) continue;
    const path = ["sources", i];
    if ("dipole" in spec) drawn.set(i, await readDipole(model, path, spec, locations.shift()!));
    else found.set(i, await readCurrent(model, path, spec));
  }
  return new Map([...found, ...foldDipoles(model, drawn)].sort(([a], [b]) => a - b));
}

function advise(found: Currents, { domain, warn }: Model): void {
  const { isOnSheet, isShorted } = conductorTests(domain);
  for (const [i, source] of found) {
    if (source.kind !== "dipole") continue;
    if (isOnSheet(source.locations)) {
      const message = "the dipole lies on a conducting sheet. It drives both sides, or whichever " +
        `side rounding picks, and its part along the sheet is shorted. ${OFF_THE_SHEET}`;
      warn(["sources", i, "dipole"], message);
    } else if (isShorted(source)) {
      const message = "the dipole lies along a conducting wall, which shorts it, so it has no " +
        "effect. Move it off the wall, or turn it to stand on the wall.";
      warn(["sources", i, "dipole"], message);
    }
  }
}

export function describeCurrent(spec: CurrentSpec, { unit }: Show): string {
  if ("dipole" in spec) {
    const moment = spec.amplitude ?? `1${unit("A m")}`;
    return `a dipole of ${moment} at ${tuple(spec.dipole)} along ${tuple(spec.direction)}`;
  }
  const group = spec.group === "*" ? "the whole mesh" : spec.group;
  if ("current" in spec) {
    return `the current density ${tuple(spec.current)}${unit("A/m²")} in ${group}`;
  }
  if ("line_current" in spec) return `the current ${spec.line_current}${unit("A")} along ${group}`;
  return `the surface current ${tuple(spec.surface_current)}${unit("A/m")} on ${group}`;
}

export const currents = {
  ask: ({ sources }) => sources.some((spec) => isCurrent(spec) && !spec.pulse) ? "on the mesh" : [],
  read,
  advise,
} satisfies Feature<CurrentsCase, Currents>;

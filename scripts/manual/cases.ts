/** The table of the bundled cases: one measure of each, from the committed results. */
import { basename } from "node:path";
import { bundledCases } from "../../lib/base/package_files.ts";
import type { RunRecord, Verdict } from "../../lib/results/record.ts";
import { overallStatus } from "../../lib/results/verdict.ts";
import { type Blocks, table } from "./pages.ts";

/** A measure in words, and the subjects of the verdicts that hold it. */
const MEASURES = {
  "frequency ratio": /^(the )?frequency .*over the expected/,
  "frequency error": /^error of/,
  "Q": /^q$/,
  "S error": /^the distance of S/,
  "|S11|": /^\|S11\|/,
  "|S33|": /^\|S33\|/,
  "‖SᴴS − 1‖": /^the norm of S/,
  "impedance": /^the impedance of port/,
  "RCS error": /^the largest error of the radar/,
  "power error": /^the largest error of the power/,
  "radiated power": /^the radiated power/,
  "directivity": /^the (right-hand )?directivity/,
  "share of power": /^the share of the power that goes to (?!remainder)/,
  "peak": /^peak/,
  "L2 order": /^l2_eoc/,
  "curl order": /^curl_eoc/,
  "step ratio": /^c of .* over/,
};

/** The measure that is shown of a case, and where its answer comes from. */
const SHOWN: Record<string, [measure: keyof typeof MEASURES, against: string]> = {
  anisotropic: ["curl order", "manufactured field"],
  box_conductivity: ["Q", "ωε/σ"],
  box_resonances: ["frequency ratio", "closed form"],
  box_sweep: ["frequency ratio", "closed form"],
  branch_line_coupler: ["frequency ratio", "openEMS"],
  capacitive_iris: ["S error", "Weinstein"],
  cavity_budget: ["share of power", "closed form"],
  cavity_filter: ["frequency ratio", "published measurement"],
  ceramic_ball: ["Q", "exact pole"],
  cfl: ["step ratio", "the paper"],
  closed_notch: ["frequency ratio", "openEMS"],
  coax: ["S error", "closed form"],
  coax_wave_ports: ["S error", "closed form"],
  copper_cavity: ["Q", "closed form"],
  coupled_striplines: ["impedance", "Cohn"],
  crossed_dipoles: ["directivity", "closed form"],
  curved_field: ["curl order", "manufactured field"],
  debye_cavity: ["Q", "closed form"],
  dispersive_field: ["L2 order", "manufactured field"],
  divergence_free: ["curl order", "the paper"],
  drawn_coax: ["frequency ratio", "closed form"],
  drawn_coupler: ["frequency ratio", "openEMS"],
  drawn_dipole: ["frequency ratio", "nec2c"],
  drawn_horn: ["directivity", "openEMS"],
  drawn_magic_tee: ["|S33|", "openEMS"],
  drawn_patch: ["frequency ratio", "openEMS"],
  drawn_resonator: ["frequency ratio", "exact pole"],
  drude_cavity: ["Q", "closed form"],
  drude_slab: ["power error", "Fresnel"],
  ej1_plus: ["L2 order", "manufactured field"],
  ej1_plus_materials: ["curl order", "manufactured field"],
  endless_line: ["|S11|", "zero"],
  fresnel: ["peak", "Fresnel"],
  gamma: ["curl order", "manufactured field"],
  gamma_cfl: ["step ratio", "γ = 1"],
  guide_slab: ["S error", "closed form"],
  impedance_sheet: ["Q", "dispersion relation"],
  inductive_iris: ["S error", "Weinstein"],
  initial_mode: ["peak", "closed form"],
  initial_pulse: ["peak", "zero, behind the pulse"],
  kinetic_line: ["S error", "closed form"],
  line: ["S error", "closed form"],
  line_current: ["peak", "closed form"],
  local_steps: ["frequency ratio", "closed form"],
  lorentz_cavity: ["Q", "closed form"],
  loss_tangent_cavity: ["Q", "closed form"],
  lossless_two_port: ["‖SᴴS − 1‖", "zero"],
  low_pass: ["frequency ratio", "openEMS"],
  magic_tee: ["|S33|", "openEMS"],
  microstrip_wave_ports: ["S error", "Hammerstad–Jensen"],
  mie_glass: ["RCS error", "Mie"],
  mie_metal: ["RCS error", "Mie"],
  moved_planes: ["S error", "closed form"],
  non_divergence_free: ["curl order", "the paper"],
  notch: ["frequency ratio", "openEMS, Palace"],
  open_dipole: ["peak", "closed form"],
  patch_antenna: ["frequency ratio", "openEMS"],
  periodic_cavity: ["frequency ratio", "closed form"],
  plane_wave: ["peak", "closed form"],
  refined_corner: ["frequency ratio", "Dauge"],
  refined_iris: ["S error", "Weinstein"],
  refined_sphere: ["frequency ratio", "exact pole"],
  rlc_load: ["S error", "closed form"],
  series_load: ["S error", "closed form"],
  small_dipole: ["radiated power", "closed form"],
  sphere: ["frequency error", "closed form"],
  steel_sphere: ["Q", "closed form"],
  tesla: ["frequency ratio", "cavsim2d"],
  thin_metal: ["S error", "closed form"],
  time_order_lumped: ["L2 order", "manufactured field"],
  time_order_n1: ["L2 order", "manufactured field"],
  two_materials: ["curl order", "manufactured field"],
  wire_dipole: ["frequency ratio", "nec2c"],
  wire_dipole_thick: ["frequency ratio", "nec2c"],
  wire_dipole_thin: ["frequency ratio", "nec2c"],
  wire_monopole: ["frequency ratio", "nec2c"],
  wire_yagi: ["frequency ratio", "nec2c"],
};

/** The range and the value of the check that comes closest to failing. */
export function tightestCheck(verdicts: Pick<Verdict, "between" | "checks">[]): string[] {
  const checks = verdicts.flatMap(({ between: [low, high], checks }) => {
    // A range from 0 bounds an error, whose best value is 0.
    const best = low === 0 ? 0 : (low + high) / 2;
    return checks.map(({ value }) => {
      const share = value === null ? Infinity : Math.abs(value - best) / (high - best);
      return { low, high, value: value ?? NaN, share };
    });
  });
  const { low, high, value } = checks.reduce((a, b) => b.share > a.share ? b : a);
  if (low === 0) return [`≤${high.toExponential()}`, value.toExponential(1)];
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(high - low) + 1e-9));
  return [`${low}–${high}`, value.toFixed(decimals)];
}

function caseRow(name: string, record?: RunRecord): string[] {
  if (!SHOWN[name]) throw new Error(`Add the case ${name} to scripts/manual/cases.ts.`);
  const [measure, against] = SHOWN[name];
  const row = [`[${name}](../cases/${name}.jsonc)`, against, measure];
  if (!record) return [...row, "", "not in `results/`"];
  const verdicts = record.verdicts.filter(({ subject }) => MEASURES[measure].test(subject));
  if (verdicts.length === 0) throw new Error(`results/${name} has no verdict on "${measure}".`);
  const [range, found] = tightestCheck(verdicts);
  const status = overallStatus(record.verdicts);
  return [...row, range, status === "pass" ? found : `${found}; **${status}**`];
}

export async function caseBlocks(records: RunRecord[]): Promise<Blocks> {
  const names = (await bundledCases()).map((path) => basename(path, ".jsonc")).sort();
  const rows = names.map((name) => caseRow(name, records.find((record) => record.name === name)));
  return { cases: table(["case", "against", "measure", "range", "found"], rows) };
}
